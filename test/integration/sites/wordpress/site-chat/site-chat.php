<?php
/**
 * Plugin Name: Site chat
 */

defined('ABSPATH') || exit;

require __DIR__ . '/route.php';

add_action('wp_enqueue_scripts', function () {
    wp_enqueue_script('agent-chat', plugins_url('agent-chat/agent-chat.js', __FILE__), [], null, true);
});

add_action('wp_footer', function () {
    printf(
        '<agent-chat protocol="openai" endpoint="%s" assets="%s" launcher></agent-chat>',
        esc_url(rest_url('site-chat/v1/answer')),
        esc_url(plugins_url('agent-chat/', __FILE__)),
    );
});
