"""An agent of Zeta Alpha's SDK, with the SDK's own routes, model client and stores.

The SDK's ready-made agent is not used, since some of its tools call the vendor's hosted service.
"""

import json
import os
from collections.abc import AsyncGenerator
from pathlib import Path

import uvicorn
from zav.agents_sdk import (
    AgentSetupRetrieverFromFile,
    ChatAgentClassRegistry,
    ChatMessage,
    StreamableChatAgent,
    setup_app,
)
from zav.agents_sdk.adapters import AgentDependencyRegistry
from zav.agents_sdk.adapters.agent_state.chat_agent_state_store import LocalFileChatAgentStateStore
from zav.agents_sdk.adapters.context.context_provider import ContextProvider
from zav.agents_sdk.adapters.context.sources.custom_context_source import CustomContextSource
from zav.agents_sdk.adapters.llm_models.zav_chat_completion_client import ResumableZAVChatCompletionClient
from zav.agents_sdk.adapters.local_agent_registries_factory import LocalAgentRegistriesFactory
from zav.agents_sdk.adapters.stream_buffer.recording_store import LocalFileChatStreamRecordingStore
from zav.agents_sdk.adapters.stream_buffer.supervision_store import LocalFileChatStreamSupervisionStore
from zav.agents_sdk.domain.tools import ToolStreamingConfig


def look_up(order: str) -> dict:
    """Finds an order."""
    return {"status": "shipped"}


@ChatAgentClassRegistry.register()
class Shop(StreamableChatAgent):
    agent_name = "shop"

    def __init__(self, client: ResumableZAVChatCompletionClient):
        self.client = client

    async def execute_streaming(self, conversation: list[ChatMessage]) -> AsyncGenerator[ChatMessage, None]:
        shown = ToolStreamingConfig(running_text="Looking it up", completed_text="Looked it up")
        self.tools_registry.add(look_up, streaming_config=shown)
        context = ContextProvider(
            sources=[CustomContextSource(enabled=True)],
            enabled=True,
            injection_mode="conversation",
            content_format="json",
            max_item_content_length=None,
        )
        replies = await self.client.complete(
            bot_setup_description="You work in a shop.",
            completions=await context.process_conversation(None, conversation),
            tools=self.tools_registry,
            stream=True,
            execute_tools=True,
            stream_tool_progress=True,
            preserve_streamed_content_parts=True,
        )
        async for reply in replies:
            if reply.error:
                raise reply.error
            yield reply.to_chat_message()


openai = {"openai_api_key": "none", "openai_org": "", "openai_api_base": os.environ["MODEL_URL"]}
model = {
    "vendor": "openai",
    "vendor_configuration": {"openai": openai},
    "model_configuration": {"name": "model", "type": "chat", "temperature": 0},
}
setup = {"agent_identifier": "shop", "agent_name": "shop", "llm_client_configuration": model}
Path("setups.json").write_text(json.dumps([setup]))
setups = AgentSetupRetrieverFromFile(file_path="setups.json")

app = setup_app(
    agent_registries_factory=LocalAgentRegistriesFactory(
        agent_setup_retriever=setups,
        chat_agent_class_registry=ChatAgentClassRegistry,
        agent_dependency_registry=AgentDependencyRegistry,
        llm_configuration_store=setups.llm_configuration_store,
    ),
    agent_state_store=LocalFileChatAgentStateStore("state"),
    chat_stream_recording_store=LocalFileChatStreamRecordingStore("streams"),
    chat_stream_supervision_store=LocalFileChatStreamSupervisionStore("leases"),
)
uvicorn.run(app, host="127.0.0.1", port=int(os.environ["PORT"]))
