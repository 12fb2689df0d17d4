<?php
/**
 * Talking to Jocoso, and checking what it has signed.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_Error;

/**
 * Jocoso, as an OpenID provider. OpenSSL checks the signatures.
 */
final class Provider {

	/**
	 * The code of an error that may pass.
	 */
	public const UNREACHABLE = 'jocoso_unreachable';

	private const CLOCK_SLACK = 2 * MINUTE_IN_SECONDS;

	/**
	 * The address of an endpoint.
	 *
	 * @param string                $name  Such as `authorize`.
	 * @param array<string, string> $query Its parameters.
	 */
	public static function url( string $name, array $query = array() ): string {
		return add_query_arg( array_map( 'rawurlencode', $query ), Settings::get( 'issuer' ) . "/oauth/$name" );
	}

	/**
	 * Where users look after their own accounts.
	 */
	public static function account_page(): string {
		return dirname( Settings::get( 'issuer' ) ) . '/account';
	}

	/**
	 * Sends the browser to Jocoso, which may have another host name than this site.
	 *
	 * @param string $url One of Jocoso's.
	 * @return never
	 */
	public static function send_to( string $url ) {
		nocache_headers();
		// phpcs:ignore WordPress.Security.SafeRedirect
		wp_redirect( $url, 303 );
		exit;
	}

	/**
	 * The ID token that a code is worth.
	 *
	 * @param string $code     From the callback.
	 * @param string $verifier Of PKCE.
	 * @return string|WP_Error
	 */
	public static function redeem( string $code, string $verifier ) {
		$form   = array(
			'grant_type'    => 'authorization_code',
			'code'          => $code,
			'code_verifier' => $verifier,
			'redirect_uri'  => Settings::endpoint( 'callback' ),
			'client_id'     => Settings::get( 'client_id' ),
			'client_secret' => Settings::get( 'client_secret' ),
		);
		$answer = self::call( 'token', 'POST', $form );
		return is_wp_error( $answer ) ? $answer : (string) ( $answer['id_token'] ?? '' );
	}

	/**
	 * The claims of a token that Jocoso has signed for this site, and that has not expired.
	 *
	 * @param string $token A JWT.
	 * @param string $type  Its `typ`, so that no kind of token passes for another.
	 * @return array<string, mixed>|WP_Error
	 */
	public static function claims_of( string $token, string $type ) {
		$parts                       = explode( '.', $token );
		[ $head, $body, $signature ] = array_map( array( self::class, 'decoded' ), array_pad( $parts, 3, '' ) );
		$header                      = (array) json_decode( $head, true );
		$claims                      = (array) json_decode( $body, true );

		$is_for_us = 3 === count( $parts )
			&& ( $header['typ'] ?? null ) === $type
			&& ( $claims['iss'] ?? null ) === Settings::get( 'issuer' )
			&& ( $claims['aud'] ?? null ) === Settings::get( 'client_id' );
		if ( ! $is_for_us ) {
			return new WP_Error( 'jocoso_token', __( 'The token is not for this site. Check the issuer and the client id.', 'jocoso' ) );
		}
		if ( ! is_int( $claims['exp'] ?? null ) || $claims['exp'] < time() - self::CLOCK_SLACK ) {
			return new WP_Error( 'jocoso_token', __( 'The token has expired. Check the clocks of both hosts.', 'jocoso' ) );
		}
		// Read afresh, so that a key which Jocoso has retired counts for nothing at once.
		$published = self::call( 'jwks', 'GET', array() );
		if ( is_wp_error( $published ) ) {
			return new WP_Error( self::UNREACHABLE, $published->get_error_message() );
		}
		$key = array_column( (array) ( $published['keys'] ?? array() ), 'pem', 'kid' )[ is_string( $header['kid'] ?? null ) ? $header['kid'] : '' ] ?? null;
		// The algorithm is ours to say, and never the token's.
		if ( ! is_string( $key ) || 1 !== openssl_verify( "$parts[0].$parts[1]", $signature, $key, OPENSSL_ALGO_SHA256 ) ) {
			return new WP_Error( 'jocoso_token', __( 'Jocoso did not sign the token.', 'jocoso' ) );
		}
		return $claims;
	}

	/**
	 * PKCE's S256.
	 *
	 * @param string $verifier Random.
	 */
	public static function challenge_of( string $verifier ): string {
		// phpcs:ignore WordPress.PHP.DiscouragedPHPFunctions
		return rtrim( strtr( base64_encode( hash( 'sha256', $verifier, true ) ), '+/', '-_' ), '=' );
	}

	/**
	 * From base64url.
	 *
	 * @param string $part Of a JWT.
	 */
	private static function decoded( string $part ): string {
		// phpcs:ignore WordPress.PHP.DiscouragedPHPFunctions
		return (string) base64_decode( strtr( $part, '-_', '+/' ), true );
	}

	/**
	 * The JSON of a 200.
	 *
	 * @param string                $name   Of the endpoint.
	 * @param string                $method GET or POST.
	 * @param array<string, string> $form   For a POST.
	 * @return array<array-key, mixed>|WP_Error
	 */
	private static function call( string $name, string $method, array $form ) {
		$answer = wp_remote_request(
			self::url( $name ),
			array(
				'method'              => $method,
				'body'                => $form,
				'timeout'             => 5,
				'redirection'         => 0,
				'limit_response_size' => 128 * KB_IN_BYTES,
			)
		);
		if ( is_wp_error( $answer ) ) {
			/* translators: %s: why not. */
			return new WP_Error( self::UNREACHABLE, sprintf( __( 'WordPress cannot reach Jocoso: %s', 'jocoso' ), $answer->get_error_message() ) );
		}
		$status = wp_remote_retrieve_response_code( $answer );
		$body   = (array) json_decode( wp_remote_retrieve_body( $answer ), true );
		/* translators: 1: an HTTP status, 2: Jocoso's explanation. */
		return 200 === $status ? $body : new WP_Error( 'jocoso_refused', sprintf( __( 'Jocoso answered %1$s. %2$s', 'jocoso' ), $status, $body['error_description'] ?? '' ) );
	}
}
