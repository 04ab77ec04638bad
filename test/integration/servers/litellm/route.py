# route.py
import os

import httpx
from fastapi import FastAPI, Request
from fastapi.responses import StreamingResponse

app = FastAPI()
provider = httpx.AsyncClient(
    base_url=os.environ["MODEL_URL"],
    headers={"authorization": f"Bearer {os.environ['MODEL_KEY']}"},
    timeout=300,
)


async def pass_on(reply: httpx.Response):
    try:
        async for piece in reply.aiter_bytes():
            yield piece
    finally:
        await reply.aclose()


@app.post("/api/v1/chat/completions")
@app.post("/api/v1/responses")
async def ask(request: Request):
    path = request.url.path.removeprefix("/api/v1")
    body = {**await request.json(), "model": os.environ["MODEL"]}
    reply = await provider.send(provider.build_request("POST", path, json=body), stream=True)
    return StreamingResponse(pass_on(reply), reply.status_code, media_type=reply.headers.get("content-type"))
