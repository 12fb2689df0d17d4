<?php
/**
 * Closing WordPress's own ways in.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_Error;
use WP_User;

/**
 * For everyone, linked or not: an imported user who never came back still has their old password.
 */
final class Old_Doors {

	private const FORMS = array( 'login', 'register', 'lostpassword', 'retrievepassword', 'rp', 'resetpass' );

	/**
	 * Adds the hooks.
	 */
	public static function hook(): void {
		foreach ( Settings::is_rescue() ? array() : self::FORMS as $form ) {
			add_action( "login_form_$form", array( self::class, 'lead_to_jocoso' ) );
		}
		// XML-RPC and other plugins' forms come through these.
		add_filter( 'authenticate', array( self::class, 'refuse' ), PHP_INT_MAX, 3 );
		add_filter( 'check_password', fn ( $fits, $password, $hash, $user_id ) => $fits && ( ! $user_id || self::are_open_to( new WP_User( (int) $user_id ) ) ), PHP_INT_MAX, 4 );
		add_filter( 'allow_password_reset', fn ( $allows, $user_id ) => self::are_open_to( new WP_User( (int) $user_id ) ) ? $allows : false, PHP_INT_MAX, 2 );
		add_filter( 'show_password_fields', fn ( $shows, $user ) => $shows && self::are_open_to( $user ), 10, 2 );
		add_filter( 'wp_is_application_passwords_available_for_user', '__return_false' );
		add_filter( 'pre_option_users_can_register', '__return_zero' );
	}

	/**
	 * Whether `$user` may come in by a WordPress password.
	 *
	 * @param WP_User $user Anyone.
	 */
	public static function are_open_to( WP_User $user ): bool {
		return Settings::is_rescue() && $user->has_cap( 'manage_options' );
	}

	/**
	 * In place of a form of `wp-login.php`.
	 */
	public static function lead_to_jocoso(): void {
		// The dashboard shows this in a frame when a session has ended, and Jocoso's pages refuse frames.
		if ( '' !== Settings::asked( 'interim-login' ) ) {
			wp_die( sprintf( '<a href="%s" target="_blank">%s</a>', esc_url( Sign_In::link( admin_url() ) ), esc_html__( 'Sign in', 'jocoso' ) ), '', 200 );
		}
		// Or Jocoso would sign them straight back in.
		if ( '' !== Settings::asked( 'loggedout' ) ) {
			wp_safe_redirect( home_url( '/' ) );
			exit;
		}
		Sign_In::set_out( Settings::asked( 'redirect_to' ) );
	}

	/**
	 * The same answer for a right and a wrong password.
	 *
	 * @param mixed $outcome  What the other filters came to.
	 * @param mixed $username What was typed.
	 * @param mixed $password The same.
	 * @return mixed
	 */
	public static function refuse( $outcome, $username, $password ) {
		$is_spared = $outcome instanceof WP_User ? self::are_open_to( $outcome ) : Settings::is_rescue() || ( ! $username && ! $password );
		return $is_spared ? $outcome : new WP_Error( 'jocoso_only', sprintf( '<a href="%s">%s</a>', esc_url( Sign_In::link( '' ) ), esc_html__( 'Sign in', 'jocoso' ) ) );
	}
}
