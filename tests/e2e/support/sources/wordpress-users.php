<?php

// Takes people through WordPress's own functions, from a posted form to a row of wp_users.
// It has no database, so the steps are called here in the order that WordPress calls them.

// phpcs:disable PSR1.Files.SideEffects -- WordPress's files need these two constants

declare(strict_types=1);

define('ABSPATH', $argv[1] . '/');
define('WPINC', 'wp-includes');

$parts = 'load plugin cache compat formatting functions kses blocks class-wp-block-parser pluggable default-filters';
foreach (explode(' ', $parts) as $part) {
    require ABSPATH . WPINC . "/$part.php";
}
add_filter('pre_option_blog_charset', fn () => 'UTF-8');
wp_cache_init();
wp_cache_set('alloptions', ['blog_charset' => 'UTF-8'], 'options');

$post = function (array $form): void {
    $_POST = $form;
    wp_magic_quotes();
};

$made = [];
foreach (json_decode(stream_get_contents(STDIN), true) as $index => $person) {
    // As wp-login.php resets a password, and wp_insert_user() stores a name.
    $post(['pass1' => $person['password'], 'display_name' => $person['name']]);
    $row = [
        'ID' => (string) ($index + 1),
        'user_email' => $person['email'],
        'user_pass' => isset($person['md5']) ? md5($person['password']) : wp_hash_password(trim($_POST['pass1'])),
        'display_name' => wp_unslash(apply_filters('pre_user_display_name', $_POST['display_name'])),
        'user_registered' => gmdate('Y-m-d H:i:s'),
    ];

    // As wp_signon() and wp_authenticate() check one.
    $post(['pwd' => $person['password']]);
    $signsIn = wp_check_password(trim($_POST['pwd']), $row['user_pass']);
    $made[] = ['id' => $row['ID'], 'signsIn' => $signsIn, 'row' => $row];
}
echo json_encode($made, JSON_THROW_ON_ERROR);
