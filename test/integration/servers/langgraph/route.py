# route.py
import os
import re

import httpx
from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import StreamingResponse
from starlette.background import BackgroundTask

ALLOWED = re.compile(r"[\w-]+/(state|history|stream|runs(/[\w-]+){0,2})")

app = FastAPI()
agent = httpx.AsyncClient(
    base_url=os.environ["AGENT_URL"], headers={"x-api-key": os.environ["AGENT_KEY"]}, timeout=None
)


@app.api_route("/api/graph/threads/{path:path}", methods=["GET", "POST"])
async def forward(path: str, request: Request):
    if not ALLOWED.fullmatch(path):
        raise HTTPException(404)
    headers = {name: request.headers[name] for name in ("content-type", "last-event-id") if name in request.headers}
    outgoing = agent.build_request(
        request.method, f"/threads/{path}", params=request.url.query, headers=headers, content=await request.body()
    )
    reply = await agent.send(outgoing, stream=True)
    return StreamingResponse(
        reply.aiter_bytes(),
        reply.status_code,
        media_type=reply.headers.get("content-type"),
        background=BackgroundTask(reply.aclose),
    )
