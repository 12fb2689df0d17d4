<?php
/**
 * Plugin Name: Jocoso
 * Description: Signs customers and staff in through a Jocoso server, and keeps their accounts in step with it.
 * Version: 1.0.0
 * Requires at least: 6.1
 * Requires PHP: 7.4
 * Update URI: false
 * Text Domain: jocoso
 *
 * @package Jocoso
 */

declare(strict_types=1);

namespace Jocoso;

defined( 'ABSPATH' ) || exit;

require_once __DIR__ . '/includes/class-accounts.php';
require_once __DIR__ . '/includes/class-departures.php';
require_once __DIR__ . '/includes/class-details.php';
require_once __DIR__ . '/includes/class-messages.php';
require_once __DIR__ . '/includes/class-old-doors.php';
require_once __DIR__ . '/includes/class-person.php';
require_once __DIR__ . '/includes/class-provider.php';
require_once __DIR__ . '/includes/class-roles.php';
require_once __DIR__ . '/includes/class-sessions.php';
require_once __DIR__ . '/includes/class-settings.php';
require_once __DIR__ . '/includes/class-settings-page.php';
require_once __DIR__ . '/includes/class-sign-in.php';
require_once __DIR__ . '/includes/class-store.php';
require_once __DIR__ . '/includes/class-words.php';

Settings_Page::hook();
Words::hook();
if ( Settings::are_complete() ) {
	Sign_In::hook();
	Messages::hook();
}
if ( Settings::has_switched() ) {
	Sessions::hook();
	Details::hook();
	Old_Doors::hook();
	Store::hook();
}
