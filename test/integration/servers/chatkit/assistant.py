"""A ChatKit server in front of the Agents SDK. A few prompts get the items that no model brings about."""

import json
import os
from base64 import b64encode
from collections import defaultdict
from datetime import datetime

from agents import Agent, OpenAIChatCompletionsModel, RunContextWrapper, Runner, StopAtTools, function_tool
from chatkit.agents import AgentContext, ClientToolCall, ThreadItemConverter, stream_agent_response
from chatkit.errors import CustomStreamError
from chatkit.server import ChatKitServer, stream_widget
from chatkit.types import (
    Annotation,
    AssistantMessageContent,
    AssistantMessageItem,
    ProgressUpdateEvent,
    StructuredInputItem,
    StructuredInputMultipleChoice,
    ThreadItemDoneEvent,
    URLSource,
)
from chatkit.widgets import Card, Text, Title
from memory import MemoryStore
from openai import AsyncOpenAI, BadRequestError

store = MemoryStore()
ratings = defaultdict(list)


@function_tool
async def look_up(run: RunContextWrapper[AgentContext], order: str) -> str:
    """Gives the state of an order."""
    await run.context.stream(ProgressUpdateEvent(text=f"Looking for {order}"))
    return "shipped"


@function_tool
async def show_order(run: RunContextWrapper[AgentContext], order: str) -> None:
    """Shows an order on the page."""
    run.context.client_tool_call = ClientToolCall(name="show_order", arguments={"order": order})


agent = Agent(
    name="Support",
    instructions=lambda run, _: f"The page says: {json.dumps(run.context.request_context['metadata'])}",
    model=OpenAIChatCompletionsModel("fake", AsyncOpenAI(base_url=os.environ["MODEL_URL"], api_key="unused")),
    tools=[look_up, show_order],
    tool_use_behavior=StopAtTools(stop_at_tool_names=["show_order"]),
)


class Converter(ThreadItemConverter):
    async def attachment_to_message_content(self, attachment):
        content = store.contents[attachment.id]
        if attachment.mime_type.startswith("text/"):
            return {"type": "input_text", "text": content.decode()}
        url = f"data:{attachment.mime_type};base64,{b64encode(content).decode()}"
        return {"type": "input_image", "image_url": url, "detail": "auto"}


def alternating(messages):
    """The fake model is stricter than OpenAI's, and ChatKit gives notes of its own to a model as the user's."""
    for at, message in enumerate(messages):
        if at and message.get("role") == messages[at - 1].get("role") == "user":
            yield {"role": "assistant", "content": "Noted."}
        yield message


def new_item(thread, context):
    item_id = store.generate_item_id("message", thread, context)
    return {"id": item_id, "thread_id": thread.id, "created_at": datetime.now()}


async def cite(thread, context):
    source = URLSource(title="Returns", url="https://shop.example/returns")
    content = AssistantMessageContent(
        text="📦 It takes 30 days. Ask us.", annotations=[Annotation(source=source, index=19)]
    )
    yield ThreadItemDoneEvent(item=AssistantMessageItem(**new_item(thread, context), content=[content]))


async def draw(thread, context):
    async def stages():
        for text in ["On", "On its", "On its way"]:
            yield Card(children=[Title(value="Order A-17"), Text(id="state", value=text, streaming=True)])

    async for event in stream_widget(thread, stages()):
        yield event


async def ask(thread, context):
    size = StructuredInputMultipleChoice(id="size", question="Which size?", options=[{"value": "S"}, {"value": "XL"}])
    yield ThreadItemDoneEvent(item=StructuredInputItem(**new_item(thread, context), inputs=[size]))


SCRIPTED = {"Cite it": cite, "Draw it": draw, "Ask me": ask}


class Assistant(ChatKitServer):
    async def respond(self, thread, input_user_message, context):
        prompt = input_user_message and "".join(part.text for part in input_user_message.content)
        async for event in SCRIPTED.get(prompt, self.run_agent)(thread, context):
            yield event

    async def run_agent(self, thread, context):
        items = await store.load_thread_items(thread.id, None, 1000, "asc", context)
        messages = list(alternating(await Converter().to_agent_input(items.data)))
        agent_context = AgentContext(thread=thread, store=store, request_context=context)
        result = Runner.run_streamed(agent, messages, context=agent_context)
        try:
            async for event in stream_agent_response(agent_context, result):
                yield event
        except BadRequestError as error:
            raise CustomStreamError(error.body["message"], allow_retry=True) from error
        finally:
            result.cancel()

    async def add_feedback(self, thread_id, item_ids, feedback, context):
        ratings[thread_id].append({"items": item_ids, "kind": feedback})


server = Assistant(store, store)
