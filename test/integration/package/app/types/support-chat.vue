<script setup lang="ts">
import 'agent-chat/vue';

const headers = () => ({ Authorization: 'Bearer token' });
const note = (text: string) => console.log(text);
</script>

<template>
  <agent-chat
    class="support"
    endpoint="/api/chat"
    conversation-id="order-7"
    launcher
    :headers="headers"
    @agent-chat-error="note($event.detail.message)"
  />
  <!-- @vue-expect-error There is no such theme. -->
  <agent-chat theme="blue" />
  <!-- @vue-expect-error A status event has no message. -->
  <agent-chat @agent-chat-status="note($event.detail.message)" />
</template>
