<?php
/**
 * Removes the settings. The links between accounts stay, for the day that the plugin comes back.
 *
 * @package Jocoso
 */

declare(strict_types=1);

defined( 'WP_UNINSTALL_PLUGIN' ) || exit;

delete_option( 'jocoso' );
delete_option( 'jocoso_has_switched' );
