<?php
// Creates the database and the site, and activates every plugin. Usage: php install.php ROOT

(new mysqli('localhost', 'root', '', '', 0, getenv('DATABASE_SOCKET')))->query('CREATE DATABASE wordpress');

define('WP_INSTALLING', true);
require "$argv[1]/wp-load.php";
require ABSPATH . 'wp-admin/includes/upgrade.php';

wp_install('Notes on lamps', 'admin', 'admin@example.com', false, '', 'a secret of the admin');
update_option('comment_previously_approved', 0);
$wp_rewrite->set_permalink_structure('/%postname%/');
update_option('active_plugins', array_keys(get_plugins()));

foreach (['Choosing a bulb', 'Cleaning a linen shade', 'Rewiring an old lamp'] as $title) {
    wp_insert_post([
        'post_title' => $title,
        'post_content' => "<p>$title takes an afternoon.</p>",
        'post_status' => 'publish',
        'post_author' => 1,
    ]);
}

// The theme puts the newest menu in its header.
wp_insert_post([
    'post_type' => 'wp_navigation',
    'post_status' => 'publish',
    'post_title' => 'Menu',
    'post_content' => '<!-- wp:page-list /--><!-- wp:search {"label":"Search","buttonText":"Search"} /-->',
]);
