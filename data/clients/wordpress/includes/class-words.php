<?php
/**
 * The few texts that customers read.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

/**
 * Brings Spanish and Portuguese without compiled files, for every region of each.
 */
final class Words {

	/**
	 * Adds the hooks.
	 */
	public static function hook(): void {
		add_filter( 'gettext_jocoso', array( self::class, 'translate' ), 10, 2 );
	}

	/**
	 * Leaves a translation alone that the site has of its own.
	 *
	 * @param string $translation What WordPress found.
	 * @param string $text        In English.
	 */
	public static function translate( string $translation, string $text ): string {
		$language = strtok( determine_locale(), '_' );
		if ( $translation !== $text || ! in_array( $language, array( 'es', 'pt' ), true ) ) {
			return $translation;
		}
		$words = require dirname( __DIR__ ) . "/languages/$language.php";
		return $words[ $text ] ?? $text;
	}
}
