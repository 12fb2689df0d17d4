<?php
/**
 * Copying a user's email, name, phone and role from Jocoso.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_User;

/**
 * Plugins take `user_email` for the user's own, so only a confirmed email goes there.
 */
final class Details {

	/**
	 * What was last copied. A value that has not changed in Jocoso does not undo what they typed at the checkout.
	 */
	private const COPIED = 'jocoso_copied';

	/**
	 * Whether it is this class that is writing.
	 *
	 * @var bool
	 */
	private static bool $is_writing = false;

	/**
	 * Adds the hooks.
	 */
	public static function hook(): void {
		add_filter( 'wp_pre_insert_user_data', array( self::class, 'keep_email' ), 10, 3 );
		add_action( 'user_profile_update_errors', array( self::class, 'refuse_new_email' ), 10, 3 );
	}

	/**
	 * An email that no inbox has.
	 *
	 * @param string $id Makes it unique.
	 */
	public static function placeholder( string $id ): string {
		return "$id@jocoso.invalid";
	}

	/**
	 * Does nothing with what is older than the last copy.
	 *
	 * @param WP_User $user   Who is linked.
	 * @param Person  $person The same, in Jocoso.
	 */
	public static function copy( WP_User $user, Person $person ): void {
		$stored = get_user_meta( $user->ID, self::COPIED, true );
		$before = is_array( $stored ) ? $stored : array(
			'as_of' => 0,
			'email' => strtolower( $user->user_email ),
			'name'  => '' === $person->name ? '' : wp_specialchars_decode( $user->display_name, ENT_QUOTES ),
			'phone' => '',
		);
		if ( $person->as_of < $before['as_of'] ) {
			return;
		}
		$now = array(
			'as_of' => $person->as_of,
			'email' => $person->email,
			'name'  => $person->name,
			'phone' => $person->phone,
		);
		Roles::apply( $user, $person->role );
		self::copy_email( $user, $person, $before['email'] !== $person->email );
		if ( $before['name'] !== $person->name ) {
			self::copy_name( $user, $person );
		}
		if ( $before['phone'] !== $person->phone ) {
			update_user_meta( $user->ID, 'billing_phone', $person->phone );
		}
		update_user_meta( $user->ID, self::COPIED, wp_slash( $now ) );
	}

	/**
	 * Changes `wp_users`, and mails nobody: Jocoso has done that.
	 *
	 * @param int                   $user_id WordPress's.
	 * @param array<string, string> $values  As `wp_update_user` takes them, but without slashes.
	 */
	public static function write( int $user_id, array $values ): void {
		self::$is_writing = true;
		add_filter( 'send_email_change_email', '__return_false', 99 );
		wp_update_user( wp_slash( array( 'ID' => $user_id ) + $values ) );
		remove_filter( 'send_email_change_email', '__return_false', 99 );
		self::$is_writing = false;
	}

	/**
	 * WordPress lets users give themselves any email, such as through its REST API.
	 *
	 * @param array<string, mixed> $data      About to be saved.
	 * @param bool                 $is_update False for a new user.
	 * @param int|null             $user_id   For an update.
	 * @return array<string, mixed>
	 */
	public static function keep_email( array $data, bool $is_update, ?int $user_id ): array {
		if ( $is_update && ! self::$is_writing && '' !== Accounts::id_of( (int) $user_id ) ) {
			$data['user_email'] = ( new WP_User( (int) $user_id ) )->user_email;
		}
		return $data;
	}

	/**
	 * The dashboard would say that it had saved it. An account that is not linked yet needs its email for that.
	 *
	 * @param \WP_Error $errors    Of the form.
	 * @param bool      $is_update Whether the user exists.
	 * @param \stdClass $typed     What the form holds.
	 */
	public static function refuse_new_email( \WP_Error $errors, bool $is_update, \stdClass $typed ): void {
		if ( $is_update && ( new WP_User( $typed->ID ) )->user_email !== ( $typed->user_email ?? '' ) ) {
			$errors->add( 'jocoso_only', esc_html__( 'Nothing was saved. Change the email in Jocoso.', 'jocoso' ) );
		}
	}

	/**
	 * Receipts go to `billing_email`, which anyone may type at the checkout anyway.
	 *
	 * @param WP_User $user        Who is linked.
	 * @param Person  $person      The same, in Jocoso.
	 * @param bool    $has_changed Since the last copy.
	 */
	private static function copy_email( WP_User $user, Person $person, bool $has_changed ): void {
		// WordPress drops the letters that it does not like, which would make it someone else's.
		$is_usable = false !== is_email( $person->email ) && sanitize_email( $person->email ) === $person->email;
		if ( $has_changed ) {
			update_user_meta( $user->ID, 'billing_email', wp_slash( $is_usable ? $person->email : '' ) );
		}
		if ( $is_usable && $person->is_confirmed && self::clear_the_way( $person->email, $user ) ) {
			if ( $user->user_email !== $person->email ) {
				self::write( $user->ID, array( 'user_email' => $person->email ) );
			}
			Store::join_guest_orders( $user->ID, $person->email );
		} elseif ( $has_changed ) {
			self::write( $user->ID, array( 'user_email' => self::placeholder( $person->id ) ) );
		}
	}

	/**
	 * Whether `$user` can have `$email`. Another linked account that still has it is out of date.
	 *
	 * @param string  $email Confirmed.
	 * @param WP_User $user  Whose it is.
	 */
	private static function clear_the_way( string $email, WP_User $user ): bool {
		$holder = get_user_by( 'email', $email );
		if ( false === $holder || $holder->ID === $user->ID ) {
			return true;
		}
		$is_linked = '' !== Accounts::id_of( $holder->ID );
		if ( $is_linked ) {
			self::write( $holder->ID, array( 'user_email' => self::placeholder( "user-$holder->ID" ) ) );
		}
		return $is_linked;
	}

	/**
	 * Jocoso has one name, of which the first word is taken for the first name.
	 *
	 * @param WP_User $user   Who is linked.
	 * @param Person  $person The same, in Jocoso.
	 */
	private static function copy_name( WP_User $user, Person $person ): void {
		[ $first, $last ] = array_pad( explode( ' ', $person->name, 2 ), 2, '' );
		self::write(
			$user->ID,
			array(
				'display_name' => '' === $person->name ? (string) strtok( $person->email, '@' ) : $person->name,
				'first_name'   => $first,
				'last_name'    => $last,
			)
		);
		update_user_meta( $user->ID, 'billing_first_name', wp_slash( sanitize_text_field( $first ) ) );
		update_user_meta( $user->ID, 'billing_last_name', wp_slash( sanitize_text_field( $last ) ) );
	}
}
