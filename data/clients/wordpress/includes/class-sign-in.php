<?php
/**
 * The way to Jocoso and back: the code flow of OpenID Connect, with PKCE.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_Error;

/**
 * The browser keeps its own attempts, so that a visitor who never comes back costs nothing.
 */
final class Sign_In {

	/**
	 * Enough for a few tabs.
	 */
	private const MOST_ATTEMPTS = 3;

	private const LONGEST_DESTINATION = 600;

	/**
	 * Adds the hooks. WooCommerce has loaded the cart by then.
	 */
	public static function hook(): void {
		add_action( 'wp_loaded', array( self::class, 'route' ), 15 );
	}

	/**
	 * For a page, which may be cached.
	 *
	 * @param string $destination Where to go afterwards.
	 */
	public static function link( string $destination ): string {
		return add_query_arg( 'redirect_to', rawurlencode( $destination ), Settings::endpoint( 'sign-in' ) );
	}

	/**
	 * Answers the two endpoints.
	 */
	public static function route(): void {
		if ( 'sign-in' === Settings::asked( 'jocoso' ) ) {
			self::set_out( Settings::asked( 'redirect_to' ) );
		} elseif ( 'callback' === Settings::asked( 'jocoso' ) ) {
			self::come_back();
		}
	}

	/**
	 * Sends the browser to Jocoso.
	 *
	 * @param string $destination Where to go afterwards. Only this site's own pages count.
	 * @return never
	 */
	public static function set_out( string $destination ) {
		[ $state, $nonce, $verifier ] = array_map( fn ( int $bytes ): string => bin2hex( random_bytes( $bytes ) ), array( 16, 16, 32 ) );

		$attempts           = array_slice( self::attempts(), 1 - self::MOST_ATTEMPTS, null, true );
		$attempts[ $state ] = array( $nonce, $verifier, strlen( $destination ) > self::LONGEST_DESTINATION ? '' : $destination );
		self::keep( $attempts );
		$query = array(
			'client_id'             => Settings::get( 'client_id' ),
			'redirect_uri'          => Settings::endpoint( 'callback' ),
			'response_type'         => 'code',
			'scope'                 => 'openid profile phone unconfirmed_email',
			'state'                 => $state,
			'nonce'                 => $nonce,
			'code_challenge'        => Provider::challenge_of( $verifier ),
			'code_challenge_method' => 'S256',
			'ui_locales'            => (string) strtok( determine_locale(), '_' ),
		);
		Provider::send_to( Provider::url( 'authorize', $query ) );
	}

	/**
	 * The callback.
	 *
	 * @return never
	 */
	private static function come_back() {
		nocache_headers();
		$attempts = self::attempts();
		$attempt  = array_filter( (array) ( $attempts[ Settings::asked( 'state' ) ] ?? array() ), 'is_string' );
		unset( $attempts[ Settings::asked( 'state' ) ] );
		self::keep( $attempts );

		[ $nonce, $verifier, $destination ] = array_pad( array_values( $attempt ), 3, '' );
		if ( '' !== $nonce ) {
			$failure = self::enter( $nonce, $verifier );
		} else {
			// Back leads here after signing in.
			$failure = is_user_logged_in() ? null : new WP_Error( 'jocoso_state', __( 'This browser did not begin that sign-in, or blocks cookies.', 'jocoso' ) );
		}
		if ( null !== $failure ) {
			self::explain( $failure, $destination );
		}
		$usual = current_user_can( 'edit_posts' ) ? admin_url() : Store::account_page();
		wp_safe_redirect( '' === $destination ? $usual : wp_validate_redirect( $destination, $usual ), 303 );
		exit;
	}

	/**
	 * Signs in whom the code stands for, or says why not.
	 *
	 * @param string $nonce    Of this browser's attempt.
	 * @param string $verifier The same.
	 */
	private static function enter( string $nonce, string $verifier ): ?WP_Error {
		if ( '' === Settings::asked( 'code' ) ) {
			return new WP_Error( 'jocoso_refused', 'Jocoso: ' . sanitize_key( Settings::asked( 'error' ) ) );
		}
		$id_token = Provider::redeem( Settings::asked( 'code' ), $verifier );
		$claims   = is_wp_error( $id_token ) ? $id_token : Provider::claims_of( $id_token, 'JWT' );
		if ( is_wp_error( $claims ) ) {
			return $claims;
		}
		if ( ! hash_equals( $nonce, (string) ( $claims['nonce'] ?? '' ) ) ) {
			return new WP_Error( 'jocoso_token', __( 'The token is from another sign-in.', 'jocoso' ) );
		}
		$person = Person::of_claims( $claims );
		if ( ! Settings::has_switched() && 'ADMIN' !== $person->role ) {
			return new WP_Error( 'jocoso_early', __( 'An ADMIN of Jocoso must sign in here first.', 'jocoso' ) );
		}
		$user = Accounts::find_or_make( $person );
		if ( is_wp_error( $user ) ) {
			return $user;
		}
		Details::copy( $user, $person );
		Settings::switch_over();
		$has_begun = Sessions::begin( $user, (string) $claims['sid'], (string) $id_token );
		return $has_begun ? null : new WP_Error( 'jocoso_ended', __( 'The session has just ended.', 'jocoso' ) );
	}

	/**
	 * A page for the visitor, with the cause for the shop.
	 *
	 * @param WP_Error $failure     What went wrong.
	 * @param string   $destination Where they were going.
	 * @return never
	 */
	private static function explain( WP_Error $failure, string $destination ) {
		$advice = 'jocoso_unlinked' === $failure->get_error_code() ? __( 'Please ask the shop to connect your account.', 'jocoso' ) : '';
		$page   = sprintf(
			'<h1>%s</h1><p>%s</p><p><small>%s</small></p><p><a href="%s">%s</a> · <a href="%s">%s</a></p>',
			esc_html__( 'Signing in did not work.', 'jocoso' ),
			esc_html( $advice ),
			esc_html( $failure->get_error_message() ),
			esc_url( self::link( $destination ) ),
			esc_html__( 'Try again', 'jocoso' ),
			esc_url( home_url( '/' ) ),
			esc_html__( 'Back to the shop', 'jocoso' )
		);
		wp_die( wp_kses_post( $page ), esc_html__( 'Sign in', 'jocoso' ), 403 );
	}

	/**
	 * Each attempt's nonce, verifier and destination, by its state. Oldest first.
	 *
	 * @return array<array-key, mixed>
	 */
	private static function attempts(): array {
		// phpcs:ignore WordPress.Security.ValidatedSanitizedInput
		$cookie = wp_unslash( $_COOKIE[ self::cookie_name() ] ?? '' );
		return (array) json_decode( is_string( $cookie ) ? $cookie : '', true );
	}

	/**
	 * For a day, since signing up may wait for a mail.
	 *
	 * @param array<array-key, mixed> $attempts The same as it is read.
	 */
	private static function keep( array $attempts ): void {
		$options = array(
			'expires'  => $attempts ? time() + DAY_IN_SECONDS : 1,
			'path'     => '/',
			'secure'   => wp_is_home_url_using_https(),
			'httponly' => true,
			'samesite' => 'Lax',
		);
		setcookie( self::cookie_name(), (string) wp_json_encode( $attempts, JSON_UNESCAPED_SLASHES ), $options );
	}

	/**
	 * Hosts' caches pass on cookies that have WordPress's name. The prefix keeps other subdomains from setting it.
	 */
	private static function cookie_name(): string {
		return ( wp_is_home_url_using_https() ? '__Host-' : '' ) . 'wordpress_jocoso';
	}
}
