<?php
/**
 * Plugin Name: Chat with site tools
 */

add_action('wp_footer', function () {
    echo '<script src="/agent-chat/agent-chat.js"></script>';
    echo '<agent-chat protocol="ai-sdk" endpoint="/api/chat" launcher site-tools></agent-chat>';
});
