<?php
/**
 * Stands in place of each of WooCommerce's forms for a password.
 *
 * @package Jocoso
 */

declare(strict_types=1);

defined( 'ABSPATH' ) || exit;

?>
<p class="jocoso-sign-in">
	<a class="button wp-element-button" href="<?php echo esc_url( Jocoso\Sign_In::link( Jocoso\Store::present_page() ) ); ?>"><?php esc_html_e( 'Sign in', 'jocoso' ); ?></a>
</p>
