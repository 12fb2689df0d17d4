<?php
/**
 * What is different with WooCommerce. Without it, none of this does anything.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

use WP_Error;

/**
 * Guests buy as before.
 */
final class Store {

	private const FORMS = array( 'auth/form-login.php', 'global/form-login.php', 'checkout/form-login.php', 'myaccount/form-login.php', 'myaccount/form-lost-password.php', 'myaccount/form-reset-password.php' );

	/**
	 * Adds the hooks.
	 */
	public static function hook(): void {
		add_action( 'template_redirect', array( self::class, 'lead_to_jocoso' ), 20 );
		add_filter( 'wc_get_template', array( self::class, 'replace_form' ), 10, 2 );
		add_filter( 'woocommerce_checkout_registration_enabled', '__return_false' );
		add_filter( 'pre_option_woocommerce_enable_checkout_login_reminder', fn (): string => 'yes' );
		add_filter( 'pre_option_woocommerce_enable_myaccount_registration', fn (): string => 'no' );
		add_filter( 'pre_option_woocommerce_enable_delayed_account_creation', fn (): string => 'no' );
		add_filter( 'woocommerce_registration_errors', array( self::class, 'refuse_registration' ) );
	}

	/**
	 * Where a customer goes who was going nowhere.
	 */
	public static function account_page(): string {
		return function_exists( 'WC' ) ? wc_get_page_permalink( 'myaccount' ) : home_url( '/' );
	}

	/**
	 * With its query.
	 */
	public static function present_page(): string {
		return (string) preg_replace( '#^(\w+://[^/]+).*#', '$1', home_url() ) . add_query_arg( array() );
	}

	/**
	 * "My account" signs a visitor in at once, and its details are changed in Jocoso.
	 */
	public static function lead_to_jocoso(): void {
		if ( ! function_exists( 'WC' ) || ! is_account_page() ) {
			return;
		}
		if ( ! is_user_logged_in() ) {
			// With plain permalinks, the checkout's link has a second question mark.
			$asked = explode( '?redirect_to=', Settings::asked( 'page_id' ), 2 )[1] ?? Settings::asked( 'redirect_to' );
			Sign_In::set_out( '' === $asked && ! is_lost_password_page() ? self::present_page() : $asked );
		}
		if ( is_edit_account_page() || is_lost_password_page() ) {
			Provider::send_to( add_query_arg( 'return_to', rawurlencode( self::account_page() ), Provider::account_page() ) );
		}
	}

	/**
	 * A button in place of each form for a password.
	 *
	 * @param string $path Of the file that WooCommerce chose.
	 * @param string $name Of the template.
	 */
	public static function replace_form( string $path, string $name ): string {
		return in_array( $name, self::FORMS, true ) ? dirname( __DIR__ ) . '/templates/sign-in.php' : $path;
	}

	/**
	 * For a form that was drawn earlier, or made by hand. Staff can still add a customer for an order.
	 *
	 * @param WP_Error $errors So far.
	 */
	public static function refuse_registration( WP_Error $errors ): WP_Error {
		// phpcs:ignore WordPress.WP.Capabilities
		if ( ! current_user_can( 'create_customers' ) && ! current_user_can( 'create_users' ) ) {
			$errors->add( 'jocoso_only', sprintf( '<a href="%s">%s</a>', esc_url( Sign_In::link( '' ) ), esc_html__( 'Sign in', 'jocoso' ) ) );
		}
		return $errors;
	}

	/**
	 * WooCommerce matches them by `user_email`, so this makes sure of that first.
	 *
	 * @param int    $user_id   WordPress's.
	 * @param string $confirmed Their email.
	 */
	public static function join_guest_orders( int $user_id, string $confirmed ): void {
		if ( function_exists( 'WC' ) && ( new \WP_User( $user_id ) )->user_email === $confirmed ) {
			wc_update_new_customer_past_orders( $user_id );
		}
	}

	/**
	 * Between two accounts of one person.
	 *
	 * @param int $from The one that is being closed.
	 * @param int $to   The one that stays.
	 */
	public static function move_orders( int $from, int $to ): void {
		$query = array(
			'type'        => 'shop_order',
			'customer_id' => $from,
			'limit'       => -1,
		);
		foreach ( function_exists( 'WC' ) ? wc_get_orders( $query ) : array() as $order ) {
			$order->set_customer_id( $to );
			$order->save();
		}
	}

	/**
	 * WooCommerce's reports and carts have their own copies of each customer.
	 *
	 * @param int $user_id WordPress's.
	 */
	public static function forget( int $user_id ): void {
		global $wpdb;
		if ( function_exists( 'WC' ) ) {
			( new \WC_Session_Handler() )->delete_session( $user_id );
			// Signing out leaves a guest's session that has the customer in it.
			$customer = '%' . $wpdb->esc_like( sprintf( '{s:2:"id";s:%d:"%d";s:13:"date_modified"', strlen( (string) $user_id ), $user_id ) ) . '%';
			// phpcs:ignore WordPress.DB.DirectDatabaseQuery
			$wpdb->query( $wpdb->prepare( "DELETE FROM {$wpdb->prefix}woocommerce_sessions WHERE session_value LIKE %s", $customer ) );
		}
		$reports = 'Automattic\WooCommerce\Admin\API\Reports\Customers\DataStore';
		if ( method_exists( $reports, 'delete_customer_by_user_id' ) ) {
			$reports::delete_customer_by_user_id( $user_id );
		}
	}
}
