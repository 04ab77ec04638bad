<?php
// A must-use plugin, which stops what wp-config.php cannot: requests to this host, mail, and pictures from elsewhere.

add_filter('pre_http_request', fn () => new WP_Error('offline', 'This site makes no requests.'));
add_filter('pre_wp_mail', '__return_false');
add_filter('pre_option_show_avatars', '__return_zero');
remove_action('wp_head', 'print_emoji_detection_script', 7);
remove_action('wp_head', 'wp_resource_hints', 2);

// A comment's notice would look up its author's address in the DNS.
add_filter('notify_post_author', '__return_false');
add_filter('notify_moderator', '__return_false');

// All tests comment from one address, within seconds.
add_filter('wp_is_comment_flood', '__return_false', 20);
