<?php
/**
 * Users whom Jocoso has deleted or erased.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_User;

/**
 * The row in `wp_users` stays. Deleting it would delete their posts and products, and make their
 * orders a guest's, which the email's next holder would get.
 */
final class Departures {

	/**
	 * The accounts that a user had before their imported one was linked.
	 */
	public const REPLACED = 'jocoso_replaced';

	/**
	 * An eraser that never finishes must not run for ever.
	 */
	private const MOST_PAGES = 200;

	/**
	 * Nothing opens the account any more, and its email is free.
	 *
	 * @param WP_User $user Who is linked.
	 */
	public static function close( WP_User $user ): void {
		Sessions::end_all( $user->ID );
		$user->set_role( '' );
		delete_user_meta( $user->ID, 'billing_email' );
		if ( ! str_ends_with( $user->user_email, Details::placeholder( '' ) ) ) {
			// For an erasure that follows.
			update_user_meta( $user->ID, 'jocoso_former_email', wp_slash( $user->user_email ) );
		}
		Details::write( $user->ID, array( 'user_email' => Details::placeholder( "user-$user->ID" ) ) );
	}

	/**
	 * Runs the erasers of WordPress, WooCommerce and other plugins, and then empties the account.
	 *
	 * @param WP_User $user Who is linked.
	 */
	public static function erase( WP_User $user ): void {
		global $wpdb;
		foreach ( array_filter( array_map( 'get_userdata', (array) get_user_meta( $user->ID, self::REPLACED, false ) ) ) as $replaced ) {
			self::erase( $replaced );
		}
		$former = (string) get_user_meta( $user->ID, 'jocoso_former_email', true );
		// A comment has the email of its day, by which no eraser would find it.
		// phpcs:ignore WordPress.DB.DirectDatabaseQuery
		$wpdb->update( $wpdb->comments, array( 'comment_author_email' => $user->user_email ), array( 'user_id' => $user->ID ) );
		clean_comment_cache( get_comments( "fields=ids&user_id=$user->ID" ) );
		self::run_erasers( $user->user_email );
		// Erasers go by email, so they must not get one that is another account's by now.
		if ( '' !== $former && ! email_exists( $former ) ) {
			self::run_erasers( $former );
		}
		self::close( $user );
		foreach ( array_keys( (array) get_user_meta( $user->ID ) ) as $key ) {
			if ( ! str_starts_with( (string) $key, 'jocoso_id' ) ) {
				delete_user_meta( $user->ID, (string) $key );
			}
		}
		$names = array_fill_keys( array( 'user_login', 'user_nicename', 'display_name' ), "erased-$user->ID" );
		// No function of WordPress changes a login.
		// phpcs:ignore WordPress.DB.DirectDatabaseQuery
		$wpdb->update( $wpdb->users, $names + array_fill_keys( array( 'user_url', 'user_pass' ), '' ), array( 'ID' => $user->ID ) );
		clean_user_cache( $user );
		Store::forget( $user->ID );
	}

	/**
	 * The same that run for Tools, then Erase Personal Data.
	 *
	 * @param string $email Whose data.
	 */
	private static function run_erasers( string $email ): void {
		// phpcs:ignore WordPress.NamingConventions.PrefixAllGlobals
		foreach ( apply_filters( 'wp_privacy_personal_data_erasers', array() ) as $eraser ) {
			for ( $page = 1; $page <= self::MOST_PAGES; $page++ ) {
				$outcome = call_user_func( $eraser['callback'], $email, $page );
				if ( ! is_array( $outcome ) || false !== ( $outcome['done'] ?? true ) ) {
					break;
				}
			}
		}
	}
}
