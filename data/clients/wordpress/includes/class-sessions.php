<?php
/**
 * WordPress's sessions, each tied to one of Jocoso's.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_Session_Tokens;
use WP_User;

/**
 * A cookie works only while the user has a row for its session in Jocoso. So a cookie from before the
 * switch opens nothing, and neither does one that another plugin or a reset link has set.
 */
final class Sessions {

	private const ROW = 'jocoso_session_';

	/**
	 * The ID token that began this request's session. WordPress has forgotten it by the time that it announces a logout.
	 *
	 * @var string
	 */
	private static string $id_token = '';

	/**
	 * Whether this request's cookie was found to have ended.
	 *
	 * @var bool
	 */
	private static bool $has_ended = false;

	/**
	 * Adds the hooks.
	 */
	public static function hook(): void {
		add_action( 'auth_cookie_valid', array( self::class, 'check' ), 10, 2 );
		add_filter( 'determine_current_user', fn ( $user_id ) => self::$has_ended ? false : $user_id, PHP_INT_MAX );
		add_action( 'wp_logout', array( self::class, 'sign_out_of_jocoso' ), PHP_INT_MAX );
	}

	/**
	 * Signs the user in.
	 *
	 * @param WP_User $user     Who is linked.
	 * @param string  $sid      Jocoso's name for this sign-in.
	 * @param string  $id_token For the logout.
	 * @return bool False if Jocoso has ended it already.
	 */
	public static function begin( WP_User $user, string $sid, string $id_token ): bool {
		self::forget_expired( $user->ID );
		$about = array(
			'jocoso_sid'      => $sid,
			'jocoso_id_token' => $id_token,
		);
		add_filter( 'attach_session_information', fn ( array $session ): array => $session + $about );
		update_user_meta( $user->ID, self::ROW . $sid, time() );
		if ( false !== get_transient( self::ROW . $sid ) ) {
			delete_user_meta( $user->ID, self::ROW . $sid );
			return false;
		}
		if ( function_exists( 'wc_set_customer_auth_cookie' ) ) {
			wc_set_customer_auth_cookie( $user->ID );
		} else {
			wp_set_current_user( $user->ID );
			wp_set_auth_cookie( $user->ID, true );
		}
		// phpcs:ignore WordPress.NamingConventions.PrefixAllGlobals
		do_action( 'wp_login', $user->user_login, $user );
		return true;
	}

	/**
	 * Ends what one sign-in began.
	 *
	 * @param string $id  Jocoso's id of the user.
	 * @param string $sid Jocoso's name for the sign-in.
	 */
	public static function end( string $id, string $sid ): void {
		// Its callback may still be under way.
		set_transient( self::ROW . $sid, 'ended', 10 * MINUTE_IN_SECONDS );
		$user = Accounts::linked_to( $id );
		if ( null !== $user ) {
			delete_user_meta( $user->ID, self::ROW . $sid );
		}
	}

	/**
	 * Ends all of a user's.
	 *
	 * @param int $user_id WordPress's.
	 */
	public static function end_all( int $user_id ): void {
		WP_Session_Tokens::get_instance( $user_id )->destroy_all();
	}

	/**
	 * Destroys a sound cookie's session, if Jocoso no longer stands behind it.
	 *
	 * @param array<string, string> $cookie Its parts.
	 * @param WP_User               $user   Whose it is.
	 */
	public static function check( array $cookie, WP_User $user ): void {
		$sessions = WP_Session_Tokens::get_instance( $user->ID );
		$session  = (array) $sessions->get( $cookie['token'] );
		$lives    = isset( $session['jocoso_sid'] )
			? metadata_exists( 'user', $user->ID, self::ROW . $session['jocoso_sid'] )
			: Old_Doors::are_open_to( $user );
		if ( $lives ) {
			self::$id_token = (string) ( $session['jocoso_id_token'] ?? '' );
		} else {
			$sessions->destroy( $cookie['token'] );
			self::$has_ended = true;
		}
	}

	/**
	 * Only a page can go on to Jocoso.
	 */
	public static function sign_out_of_jocoso(): void {
		if ( '' === self::$id_token || wp_doing_ajax() || wp_is_json_request() || headers_sent() ) {
			return;
		}
		$query = array(
			'id_token_hint'            => self::$id_token,
			'post_logout_redirect_uri' => home_url( '/' ),
		);
		Provider::send_to( Provider::url( 'logout', $query ) );
	}

	/**
	 * Removes the rows of sessions that WordPress has dropped, in case Jocoso's word never came.
	 *
	 * @param int $user_id WordPress's.
	 */
	private static function forget_expired( int $user_id ): void {
		$living = array_column( WP_Session_Tokens::get_instance( $user_id )->get_all(), 'jocoso_sid' );
		foreach ( (array) get_user_meta( $user_id ) as $key => $values ) {
			$is_old = str_starts_with( (string) $key, self::ROW ) && (int) $values[0] < time() - HOUR_IN_SECONDS;
			if ( $is_old && ! in_array( substr( (string) $key, strlen( self::ROW ) ), $living, true ) ) {
				delete_user_meta( $user_id, (string) $key );
			}
		}
	}
}
