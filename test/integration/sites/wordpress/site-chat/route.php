<?php
// route.php
namespace SiteChat;

use WP_Error;
use WP_REST_Request;

defined('ABSPATH') || exit;

const INSTRUCTIONS = 'You help the visitors of this site. Answer briefly.';
const MOST_MESSAGES = 20;
const MOST_BYTES = 40000;
const MOST_TOKENS = 1000;
const VISITOR_PER_HOUR = 30;
const SITE_PER_HOUR = 500;

function refuse(int $status, string $message): WP_Error {
    return new WP_Error('site_chat', $message, ['status' => $status]);
}

/** Counts a request, unless that would pass the limit for this hour. */
function admit(string $who, int $limit): bool {
    $key = 'site_chat_' . wp_hash($who . gmdate('YmdH'));
    $count = (int) get_transient($key);
    if ($count >= $limit) return false;
    set_transient($key, $count + 1, HOUR_IN_SECONDS);
    return true;
}

/** The latest text of the conversation. Nothing else of the request reaches the model. */
function messages_of(WP_REST_Request $request): array {
    $messages = [];
    foreach ((array) $request['messages'] as $message) {
        [$role, $content] = [$message['role'] ?? null, $message['content'] ?? null];
        if (in_array($role, ['user', 'assistant'], true) && is_string($content)) {
            $messages[] = compact('role', 'content');
        }
    }
    $messages = array_slice($messages, -MOST_MESSAGES);
    while (strlen(implode(array_column($messages, 'content'))) > MOST_BYTES) array_shift($messages);
    return $messages;
}

function pass_on($curl, string $chunk): int {
    // The provider's own errors can name your key or your account.
    if (curl_getinfo($curl, CURLINFO_RESPONSE_CODE) !== 200) return 0;
    if (!headers_sent()) {
        header('Content-Type: text/event-stream');
        header('Cache-Control: no-store, no-transform');
        header('X-Accel-Buffering: no');
        ini_set('zlib.output_compression', '0');
        wp_ob_end_flush_all();
    }
    echo $chunk;
    flush();
    return strlen($chunk);
}

function answer(WP_REST_Request $request): WP_Error {
    // Another site's page can send JSON too, since WordPress allows every origin.
    if ($request->get_header('sec-fetch-site') === 'cross-site') return refuse(403, 'Use the chat on this site.');
    $messages = messages_of($request);
    if (!$messages) return refuse(400, 'Send a shorter message, as text.');
    if (!admit($_SERVER['REMOTE_ADDR'], VISITOR_PER_HOUR) || !admit('site', SITE_PER_HOUR)) {
        return refuse(429, 'There have been too many messages. Try again later.');
    }

    set_time_limit(130);
    $curl = curl_init(SITE_CHAT_URL . '/chat/completions');
    curl_setopt_array($curl, [
        CURLOPT_HTTPHEADER => ['Content-Type: application/json', 'Authorization: Bearer ' . SITE_CHAT_KEY],
        CURLOPT_POSTFIELDS => wp_json_encode([
            'model' => SITE_CHAT_MODEL,
            'stream' => true,
            'max_completion_tokens' => MOST_TOKENS,
            'messages' => [['role' => 'system', 'content' => INSTRUCTIONS], ...$messages],
        ]),
        CURLOPT_TIMEOUT => 120,
        CURLOPT_WRITEFUNCTION => __NAMESPACE__ . '\pass_on',
    ]);
    curl_exec($curl);
    if (headers_sent()) exit;
    error_log('Site chat: the model gave ' . (curl_getinfo($curl, CURLINFO_RESPONSE_CODE) ?: curl_error($curl)));
    return refuse(502, 'The assistant cannot answer now.');
}

add_action('rest_api_init', function () {
    register_rest_route('site-chat/v1', '/answer', [
        'methods' => 'POST',
        'callback' => __NAMESPACE__ . '\answer',
        'permission_callback' => '__return_true',
    ]);
});
