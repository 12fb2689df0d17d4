<?php
/**
 * Jocoso's roles, as WordPress's.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_User;

/**
 * Jocoso decides who has the two roles of staff. Any other role is the site's own to give.
 */
final class Roles {

	/**
	 * Their role in Jocoso when it was last applied. What that stood for may have changed since.
	 */
	private const APPLIED = 'jocoso_role';

	/**
	 * Gives or takes what `$role` calls for.
	 *
	 * @param WP_User $user Who is linked.
	 * @param string  $role Of Jocoso.
	 */
	public static function apply( WP_User $user, string $role ): void {
		$wanted    = self::by_role()[ $role ] ?? self::by_role()['CUSTOMER'];
		$was_staff = in_array( get_user_meta( $user->ID, self::APPLIED, true ), array( 'ADMIN', 'SELLER' ), true );
		$is_off    = 'CUSTOMER' === $role ? ! $user->roles || $was_staff : ! in_array( $wanted, $user->roles, true );
		if ( $is_off || self::is_above( $user, $role ) ) {
			$user->set_role( $wanted );
		}
		update_user_meta( $user->ID, self::APPLIED, $role );
	}

	/**
	 * Whether `$user` may do more here than `$role` stands for.
	 *
	 * @param WP_User $user Linked or not.
	 * @param string  $role Of Jocoso.
	 */
	public static function is_above( WP_User $user, string $role ): bool {
		$is_seller = in_array( self::by_role()['SELLER'], $user->roles, true );
		return 'ADMIN' !== $role && ( $user->has_cap( 'manage_options' ) || ( $is_seller && 'SELLER' !== $role ) );
	}

	/**
	 * WordPress's role for each of Jocoso's.
	 *
	 * @return array<string, string>
	 */
	private static function by_role(): array {
		$has_store = function_exists( 'WC' );
		$roles     = array(
			'ADMIN'    => 'administrator',
			'SELLER'   => $has_store ? 'shop_manager' : 'editor',
			'CUSTOMER' => $has_store ? 'customer' : 'subscriber',
		);
		return apply_filters( 'jocoso_roles', $roles );
	}
}
