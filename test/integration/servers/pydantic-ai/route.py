# route.py
import os

from fastapi import FastAPI, Request, Response
from pydantic_ai import Agent
from pydantic_ai.models.openai import OpenAIChatModel
from pydantic_ai.providers.openai import OpenAIProvider
from pydantic_ai.ui.ag_ui import AGUIAdapter

provider = OpenAIProvider(base_url=os.environ["MODEL_URL"], api_key=os.environ["MODEL_KEY"])
agent = Agent(OpenAIChatModel("your-model", provider=provider))
app = FastAPI()


@app.post("/api/chat")
async def chat(request: Request) -> Response:
    return await AGUIAdapter.dispatch_request(request, agent=agent)
