import os

import httpx
from google.adk.agents import LlmAgent
from google.adk.models.lite_llm import LiteLlm
from google.adk.tools import FunctionTool, LongRunningFunctionTool, request_input
from google.genai.types import Content, Part

model = LiteLlm(model="openai/fake", api_base=os.environ["MODEL_URL"], api_key="unused", num_retries=0)


def look_up(order: str) -> str:
    """Gives the state of an order."""
    return "shipped"


async def refund(order: str) -> str:
    """Refunds an order."""
    async with httpx.AsyncClient() as client:
        return (await client.post(os.environ["REFUND_URL"], json={"order": order})).text


def show_order(order: str) -> None:
    """Shows an order on the page."""


def alternate(callback_context, llm_request):
    """The fake model is stricter than Gemini. A session keeps a message that got no answer, so two can be in a row."""
    contents = []
    for content in llm_request.contents:
        is_second = contents and contents[-1].role == content.role == "user"
        if is_second and not content.parts[0].function_response:
            contents.append(Content(role="model", parts=[Part(text="Noted.")]))
        contents.append(content)
    llm_request.contents = contents


root_agent = LlmAgent(
    name="support",
    model=model,
    instruction="Help with orders. The page says: {page_context?}",
    tools=[
        look_up,
        FunctionTool(refund, require_confirmation=True),
        LongRunningFunctionTool(show_order),
        request_input,
    ],
    sub_agents=[
        LlmAgent(name="billing", model=model, instruction="Help with invoices.", before_model_callback=alternate)
    ],
    before_model_callback=alternate,
)
