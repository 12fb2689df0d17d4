<?php
/**
 * What Jocoso's server posts to this site: logouts, and changes to users.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_Error;

/**
 * Jocoso sends again whatever does not get a 200.
 */
final class Messages {

	private const LOGOUT = 'http://schemas.openid.net/event/backchannel-logout';

	/**
	 * Of the last event that was handled for a user.
	 */
	private const SEQUENCE = 'jocoso_id_sequence';

	/**
	 * Adds the hooks.
	 */
	public static function hook(): void {
		add_action( 'wp_loaded', array( self::class, 'route' ), 15 );
	}

	/**
	 * Answers the two endpoints. A signature stands in for WordPress's nonce.
	 */
	public static function route(): void {
		// phpcs:disable WordPress.Security.NonceVerification
		if ( 'logout' === Settings::asked( 'jocoso' ) ) {
			self::answer( self::log_out( sanitize_text_field( wp_unslash( $_POST['logout_token'] ?? '' ) ) ) );
		} elseif ( 'event' === Settings::asked( 'jocoso' ) ) {
			$signature = sanitize_text_field( wp_unslash( $_SERVER['HTTP_JOCOSO_SIGNATURE'] ?? '' ) );
			self::answer( self::take_event( $signature, (string) file_get_contents( 'php://input' ) ) );
		}
		// phpcs:enable
	}

	/**
	 * OpenID Connect Back-Channel Logout.
	 *
	 * @param string $token With no `sid`, it ends all of the user's sessions.
	 */
	private static function log_out( string $token ): ?WP_Error {
		$claims = Provider::claims_of( $token, 'logout+jwt' );
		if ( is_wp_error( $claims ) ) {
			return $claims;
		}
		if ( ! isset( $claims['events'][ self::LOGOUT ] ) || isset( $claims['nonce'] ) ) {
			return new WP_Error( 'jocoso_token', 'That is no logout token.' );
		}
		$user = Accounts::linked_to( (string) $claims['sub'] );
		if ( isset( $claims['sid'] ) ) {
			Sessions::end( (string) $claims['sub'], (string) $claims['sid'] );
		} elseif ( null !== $user ) {
			Sessions::end_all( $user->ID );
		}
		return null;
	}

	/**
	 * A webhook that was added with `--client`.
	 *
	 * @param string $signature A JWT that has the body's hash.
	 * @param string $body      The event.
	 */
	private static function take_event( string $signature, string $body ): ?WP_Error {
		$claims = Provider::claims_of( $signature, 'webhook+jwt' );
		if ( is_wp_error( $claims ) ) {
			return $claims;
		}
		if ( ! hash_equals( (string) ( $claims['sha256'] ?? '' ), hash( 'sha256', $body ) ) ) {
			return new WP_Error( 'jocoso_token', 'The signature is for another body.' );
		}
		$event = (array) json_decode( $body, true );
		if ( ! in_array( $event['type'] ?? '', array( 'user.updated', 'user.deleted' ), true ) ) {
			return null;
		}
		$person    = Person::of_event( $event );
		$user      = Accounts::find( $person );
		$is_erased = true === ( $event['data']['erased'] ?? false );
		$doubtful  = $is_erased ? Accounts::with_their_number( $person ) : null;
		if ( null !== $doubtful ) {
			// phpcs:ignore WordPress.PHP.DevelopmentFunctions
			error_log( "Jocoso erased someone with the external id $doubtful->ID, but that account is staff, or has another date of registering. If it is theirs, erase it by hand." );
		}
		if ( null === $user ) {
			return null;
		}
		// A retry can arrive after later events. An erasure rewrites the earlier ones too.
		if ( (int) $event['sequence'] <= (int) get_user_meta( $user->ID, self::SEQUENCE, true ) ) {
			return null;
		}
		if ( $is_erased ) {
			Departures::erase( $user );
		} elseif ( 'user.deleted' === $event['type'] ) {
			Departures::close( $user );
		} else {
			// Keys for WooCommerce's API would go on working with the role.
			$person->role = true === $event['data']['user']['disabled'] ? 'CUSTOMER' : $person->role;
			Details::copy( $user, $person );
		}
		update_user_meta( $user->ID, self::SEQUENCE, (int) $event['sequence'] );
		return null;
	}

	/**
	 * Ends the request.
	 *
	 * @param WP_Error|null $failure If there was one.
	 */
	private static function answer( ?WP_Error $failure ): void {
		nocache_headers();
		if ( null === $failure ) {
			wp_send_json( array( 'taken' => true ), 200 );
		}
		$body = array(
			'error'             => 'invalid_request',
			'error_description' => $failure->get_error_message(),
		);
		wp_send_json( $body, Provider::UNREACHABLE === $failure->get_error_code() ? 503 : 400 );
	}
}
