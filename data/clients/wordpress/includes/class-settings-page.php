<?php
/**
 * Settings, then Jocoso.
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

/**
 * Says what to run, and takes what that prints.
 */
final class Settings_Page {

	/**
	 * Adds the hooks.
	 */
	public static function hook(): void {
		add_action( 'admin_menu', array( self::class, 'add_to_menu' ) );
		add_action( 'admin_init', array( self::class, 'register' ) );
		add_action( 'admin_notices', array( self::class, 'warn_of_rescue' ) );
	}

	/**
	 * Only for administrators.
	 */
	public static function add_to_menu(): void {
		add_options_page( 'Jocoso', 'Jocoso', 'manage_options', 'jocoso', array( self::class, 'draw' ) );
	}

	/**
	 * Lets `options.php` save the form.
	 */
	public static function register(): void {
		register_setting( 'jocoso', Settings::OPTION, array( 'sanitize_callback' => array( self::class, 'checked' ) ) );
	}

	/**
	 * The values to save. Wrong ones leave the earlier ones in place.
	 *
	 * @param mixed $form What was posted.
	 * @return mixed
	 */
	public static function checked( $form ) {
		$read   = fn ( string $name ): string => sanitize_text_field( is_array( $form ) ? $form[ $name ] ?? '' : '' );
		$issuer = untrailingslashit( str_replace( '/.well-known/openid-configuration', '', $read( 'issuer' ) ) );
		$secret = '' === $read( 'client_secret' ) ? Settings::get( 'client_secret' ) : $read( 'client_secret' );
		if ( ! preg_match( '#^(https://[^/?\#]+|http://(localhost|127\.0\.0\.1)(:\d+)?)/auth$#', $issuer ) ) {
			$flaw = __( 'The issuer must look like https://shop.example/auth.', 'jocoso' );
		} elseif ( ! wp_is_uuid( $read( 'client_id' ) ) || '' === $secret ) {
			$flaw = __( 'Paste the client id and the secret that `jocoso client add` printed.', 'jocoso' );
		} else {
			return array(
				'issuer'        => $issuer,
				'client_id'     => $read( 'client_id' ),
				'client_secret' => $secret,
			);
		}
		add_settings_error( Settings::OPTION, 'jocoso', $flaw . ' ' . __( 'Nothing was saved.', 'jocoso' ) );
		return get_option( Settings::OPTION );
	}

	/**
	 * On every page of the dashboard.
	 */
	public static function warn_of_rescue(): void {
		if ( Settings::is_rescue() && current_user_can( 'manage_options' ) ) {
			$warning = __( 'Administrators can sign in with their WordPress passwords. Once Jocoso works, take JOCOSO_RESCUE out of wp-config.php.', 'jocoso' );
			printf( '<div class="notice notice-warning"><p>%s</p></div>', esc_html( $warning ) );
		}
	}

	/**
	 * The whole page.
	 */
	public static function draw(): void {
		$fields = array(
			'client_id'     => __( 'Client id', 'jocoso' ),
			'client_secret' => __( 'Client secret', 'jocoso' ),
			'issuer'        => __( 'Issuer', 'jocoso' ),
		);
		?>
		<div class="wrap">
			<h1>Jocoso</h1>
			<p><?php esc_html_e( 'Run this where Jocoso is, and paste the three values that it prints.', 'jocoso' ); ?></p>
			<pre><?php echo esc_html( self::commands() ); ?></pre>
			<form method="post" action="options.php">
				<?php settings_fields( 'jocoso' ); ?>
				<table class="form-table" role="presentation">
					<?php foreach ( $fields as $name => $label ) : ?>
						<tr>
							<th><label for="<?php echo esc_attr( $name ); ?>"><?php echo esc_html( $label ); ?></label></th>
							<td><?php self::draw_field( $name ); ?></td>
						</tr>
					<?php endforeach; ?>
				</table>
				<?php submit_button(); ?>
			</form>
			<?php self::draw_state(); ?>
		</div>
		<?php
	}

	/**
	 * The secret is never shown again.
	 *
	 * @param string $name Of the value.
	 */
	private static function draw_field( string $name ): void {
		$is_secret = 'client_secret' === $name;
		printf(
			'<input class="regular-text" id="%1$s" name="jocoso[%1$s]" type="%2$s" value="%3$s" placeholder="%4$s" autocomplete="%5$s">',
			esc_attr( $name ),
			$is_secret ? 'password' : 'text',
			esc_attr( $is_secret ? '' : Settings::get( $name ) ),
			esc_attr( $is_secret && '' !== Settings::get( $name ) ? __( 'Saved', 'jocoso' ) : '' ),
			$is_secret ? 'new-password' : 'off'
		);
	}

	/**
	 * What is left to do.
	 */
	private static function draw_state(): void {
		if ( is_multisite() ) {
			printf( '<p>%s</p>', esc_html__( 'This plugin does not work on a network of sites.', 'jocoso' ) );
		} elseif ( Settings::has_switched() ) {
			printf( '<p>%s</p>', esc_html__( 'Everyone signs in through Jocoso.', 'jocoso' ) );
		} elseif ( Settings::are_complete() ) {
			printf(
				'<p>%s</p><p><a class="button" href="%s">%s</a></p>',
				esc_html__( 'Nothing changes until you sign in once as an ADMIN of Jocoso. From then on, WordPress passwords open nothing, so import your users first.', 'jocoso' ),
				esc_url( Sign_In::link( admin_url( 'options-general.php?page=jocoso' ) ) ),
				esc_html__( 'Sign in, and switch over', 'jocoso' )
			);
		}
	}

	/**
	 * What registers this site.
	 */
	private static function commands(): string {
		$quoted = fn ( string $url ): string => "'" . str_replace( "'", '%27', $url ) . "'";
		return sprintf(
			"jocoso client add shop --redirect %s \\\n  --logout-redirect %s --backchannel-logout %s\njocoso webhook add %s --client shop --events user.updated,user.deleted",
			$quoted( Settings::endpoint( 'callback' ) ),
			$quoted( home_url( '/' ) ),
			$quoted( Settings::endpoint( 'logout' ) ),
			$quoted( Settings::endpoint( 'event' ) )
		);
	}
}
