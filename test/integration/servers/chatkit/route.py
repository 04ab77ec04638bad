# route.py
from assistant import server
from chatkit.server import StreamingResult
from chatkit.store import NotFoundError
from fastapi import FastAPI, Request, Response
from fastapi.responses import StreamingResponse

app = FastAPI()


@app.post("/chatkit")
async def chatkit(request: Request) -> Response:
    metadata = (await request.json()).get("metadata", {})
    try:
        result = await server.process(await request.body(), {"request": request, "metadata": metadata})
    except NotFoundError:
        return Response(status_code=404)
    if isinstance(result, StreamingResult):
        return StreamingResponse(result, media_type="text/event-stream")
    return Response(result.json, media_type="application/json")
