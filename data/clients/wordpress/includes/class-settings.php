<?php
/**
 * The three values that the owner pastes, and the state of the switch.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

/**
 * Reads the options.
 */
final class Settings {

	public const OPTION = 'jocoso';

	private const SWITCHED = 'jocoso_has_switched';

	/**
	 * One of the three values, or an empty text.
	 *
	 * @param string $name `issuer`, `client_id` or `client_secret`.
	 */
	public static function get( string $name ): string {
		$all = get_option( self::OPTION );
		return is_array( $all ) ? (string) ( $all[ $name ] ?? '' ) : '';
	}

	/**
	 * A network shares its users between sites, which this plugin does not know of.
	 */
	public static function are_complete(): bool {
		return ! is_multisite() && ! in_array( '', array_map( array( self::class, 'get' ), array( 'issuer', 'client_id', 'client_secret' ) ), true );
	}

	/**
	 * Whether an admin has come in through Jocoso. Until then nothing is closed, so wrong values lock nobody out.
	 */
	public static function has_switched(): bool {
		return (bool) get_option( self::SWITCHED );
	}

	/**
	 * From now on, Jocoso is the only way in.
	 */
	public static function switch_over(): void {
		update_option( self::SWITCHED, true );
	}

	/**
	 * Whether `wp-config.php` lets administrators in by their WordPress passwords.
	 */
	public static function is_rescue(): bool {
		return defined( 'JOCOSO_RESCUE' ) && true === constant( 'JOCOSO_RESCUE' );
	}

	/**
	 * The address of one of the plugin's endpoints. It works with any permalinks.
	 *
	 * @param string $name Of the endpoint.
	 */
	public static function endpoint( string $name ): string {
		return add_query_arg( 'jocoso', $name, home_url( '/' ) );
	}

	/**
	 * A field of the query, or an empty text. Each caller checks what it reads.
	 *
	 * @param string $name Of the field.
	 */
	public static function asked( string $name ): string {
		// phpcs:ignore WordPress.Security
		$value = wp_unslash( $_GET[ $name ] ?? '' );
		return is_string( $value ) ? $value : '';
	}
}
