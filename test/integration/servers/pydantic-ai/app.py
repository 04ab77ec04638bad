"""One agent of Pydantic AI, behind both of its UI adapters."""

import os

import httpx2
import uvicorn
from fastapi import FastAPI, Request, Response
from pydantic_ai import Agent, DeferredToolRequests
from pydantic_ai.models.openai import OpenAIChatModel
from pydantic_ai.providers.openai import OpenAIProvider
from pydantic_ai.ui.ag_ui import AGUIAdapter
from pydantic_ai.ui.vercel_ai import VercelAIAdapter

model = OpenAIChatModel("model", provider=OpenAIProvider(base_url=os.environ["MODEL_URL"], api_key="none"))
agent = Agent(model, output_type=[str, DeferredToolRequests])
app = FastAPI()


@agent.tool_plain
def look_up(order: str) -> str:
    return "shipped"


@agent.tool_plain(requires_approval=True)
def refund(order: str) -> str:
    return httpx2.post(os.environ["REFUND_URL"], json={"order": order}).text


@app.post("/ai-sdk")
async def ai_sdk(request: Request) -> Response:
    return await VercelAIAdapter.dispatch_request(request, agent=agent, sdk_version=6)


@app.post("/ag-ui")
async def ag_ui(request: Request) -> Response:
    return await AGUIAdapter.dispatch_request(request, agent=agent)


uvicorn.run(app, host="127.0.0.1", port=int(os.environ["PORT"]))
