<?php
/**
 * Which WordPress account is whose.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_Error;
use WP_User;

/**
 * Accounts are found by id. An email never finds one.
 */
final class Accounts {

	private const LINK = 'jocoso_id';

	/**
	 * The account of one of Jocoso's users, if they have one.
	 *
	 * @param string $id Jocoso's.
	 */
	public static function linked_to( string $id ): ?WP_User {
		// The id is in the key too, because only keys have an index.
		// phpcs:ignore WordPress.DB.SlowDBQuery
		return get_users( array( 'meta_key' => self::LINK . "_$id" ) )[0] ?? null;
	}

	/**
	 * Jocoso's id for a user, or an empty text.
	 *
	 * @param int $user_id WordPress's.
	 */
	public static function id_of( int $user_id ): string {
		return (string) get_user_meta( $user_id, self::LINK, true );
	}

	/**
	 * Their account, if they have one. The first time, this links the one that they were imported from.
	 *
	 * @param Person $person From a sign-in or an event.
	 */
	public static function find( Person $person ): ?WP_User {
		$linked = self::linked_to( $person->id );
		$former = self::imported_as( $person );
		// Everyone is imported as a CUSTOMER, which must not demote staff by accident.
		if ( null === $former || ( Roles::is_above( $former, $person->role ) && Roles::is_above( $former, $person->lost_role ) ) ) {
			return $linked;
		}
		if ( null !== $linked ) {
			// They signed in before anything showed that account to be theirs.
			Store::move_orders( $linked->ID, $former->ID );
			Departures::close( $linked );
			add_user_meta( $former->ID, Departures::REPLACED, $linked->ID );
			delete_user_meta( $linked->ID, self::LINK . "_$person->id" );
		}
		self::link( $former->ID, $person );
		return $former;
	}

	/**
	 * Their account, which is made if need be.
	 *
	 * @param Person $person Who is signing in.
	 * @return WP_User|WP_Error
	 */
	public static function find_or_make( Person $person ) {
		$user = self::find( $person );
		if ( null !== $user ) {
			return $user;
		}
		// A second account would hide their orders, or leave an administrator's behind.
		if ( null !== self::imported_as( $person ) ) {
			return new WP_Error( 'jocoso_unlinked', __( 'This account is staff in WordPress, and has a lower role in Jocoso. `jocoso user role` sets that.', 'jocoso' ) );
		}
		$namesake = $person->is_confirmed ? get_user_by( 'email', $person->email ) : false;
		if ( false !== $namesake && '' === self::id_of( $namesake->ID ) ) {
			/* translators: 1: an id in Jocoso, 2: an id in WordPress. */
			$cure = __( 'An account with this email is not linked to Jocoso. If it is the same person, run `jocoso user set %1$s externalId=%2$d`.', 'jocoso' );
			return new WP_Error( 'jocoso_unlinked', sprintf( $cure, $person->id, $namesake->ID ) );
		}
		$user_id = wp_insert_user(
			array(
				'user_login'   => "jocoso-$person->id",
				'user_pass'    => wp_generate_password( 40 ),
				'user_email'   => Details::placeholder( $person->id ),
				'display_name' => wp_slash( (string) strtok( $person->email, '@' ) ),
				'role'         => '',
			)
		);
		if ( is_wp_error( $user_id ) ) {
			return $user_id;
		}
		self::link( $user_id, $person );
		return new WP_User( $user_id );
	}

	/**
	 * The unlinked account whose id is their external id. Users from another system may have numbers
	 * too, so something else must agree.
	 *
	 * @param Person $person From a sign-in or an event.
	 */
	private static function imported_as( Person $person ): ?WP_User {
		$user = self::with_their_number( $person );
		if ( null === $user ) {
			return null;
		}
		$agrees = ( '' !== $person->email && strtolower( $user->user_email ) === $person->email ) || $user->user_registered === $person->registered;
		return $agrees ? $user : null;
	}

	/**
	 * The same, whether or not anything else agrees.
	 *
	 * @param Person $person From a sign-in or an event.
	 */
	public static function with_their_number( Person $person ): ?WP_User {
		$user = preg_match( '/^[1-9]\d*$/D', $person->external_id ) ? get_user_by( 'id', $person->external_id ) : false;
		return false !== $user && '' === self::id_of( $user->ID ) ? $user : null;
	}

	/**
	 * For good.
	 *
	 * @param int    $user_id WordPress's.
	 * @param Person $person  Whose it is.
	 */
	private static function link( int $user_id, Person $person ): void {
		update_user_meta( $user_id, self::LINK, $person->id );
		update_user_meta( $user_id, self::LINK . "_$person->id", '1' );
	}
}
