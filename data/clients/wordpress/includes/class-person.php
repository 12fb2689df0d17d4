<?php
/**
 * A user, as Jocoso describes them.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

/**
 * The same from an ID token and from an event.
 */
final class Person {

	/**
	 * Never changes, and is never used for another.
	 *
	 * @var string
	 */
	public string $id = '';

	/**
	 * For an imported user, their id in `wp_users`.
	 *
	 * @var string
	 */
	public string $external_id = '';

	/**
	 * Anyone can type any.
	 *
	 * @var string
	 */
	public string $email = '';

	/**
	 * Whether the email's inbox has answered.
	 *
	 * @var bool
	 */
	public bool $is_confirmed = false;

	/**
	 * May be empty.
	 *
	 * @var string
	 */
	public string $name = '';

	/**
	 * May be empty.
	 *
	 * @var string
	 */
	public string $phone = '';

	/**
	 * ADMIN, SELLER or CUSTOMER.
	 *
	 * @var string
	 */
	public string $role = 'CUSTOMER';

	/**
	 * The highest role that an event takes away. Deleting and disabling take any.
	 *
	 * @var string
	 */
	public string $lost_role = 'CUSTOMER';

	/**
	 * As `user_registered` is written. Only an event has it.
	 *
	 * @var string
	 */
	public string $registered = '';

	/**
	 * When this was true, by Jocoso's clock.
	 *
	 * @var int
	 */
	public int $as_of = 0;

	/**
	 * From a sign-in.
	 *
	 * @param array<string, mixed> $claims Of an ID token.
	 */
	public static function of_claims( array $claims ): self {
		$person               = new self();
		$person->id           = (string) $claims['sub'];
		$person->external_id  = (string) ( $claims['external_id'] ?? '' );
		$person->email        = (string) ( $claims['email'] ?? '' );
		$person->is_confirmed = true === ( $claims['email_verified'] ?? false );
		$person->name         = (string) ( $claims['name'] ?? '' );
		$person->phone        = (string) ( $claims['phone_number'] ?? '' );
		$person->role         = (string) $claims['role'];
		$person->as_of        = (int) $claims['iat'];
		return $person;
	}

	/**
	 * From a webhook.
	 *
	 * @param array<string, mixed> $event The whole of it.
	 */
	public static function of_event( array $event ): self {
		$user                 = (array) $event['data']['user'];
		$person               = new self();
		$person->id           = (string) $user['id'];
		$person->external_id  = (string) $user['externalId'];
		$person->email        = (string) $user['email'];
		$person->is_confirmed = true === $user['emailVerified'];
		$person->name         = (string) $user['name'];
		$person->phone        = (string) ( $event['data']['phoneNumber'] ?? '' );
		$person->role         = (string) $user['role'];
		$person->registered   = gmdate( 'Y-m-d H:i:s', (int) strtotime( (string) $user['createdAt'] ) );
		$person->as_of        = (int) strtotime( (string) $event['timestamp'] );

		$is_shut_out       = Settings::has_switched() && ( 'user.deleted' === $event['type'] || true === $user['disabled'] );
		$person->lost_role = $is_shut_out ? 'ADMIN' : (string) ( $event['data']['previous']['role'] ?? 'CUSTOMER' );
		return $person;
	}
}
