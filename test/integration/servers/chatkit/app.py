"""The route of the docs, with one for uploads, and one that tells the tests what the server holds."""

from assistant import ratings, store
from fastapi import Request, Response
from route import app


@app.post("/chatkit/files/{attachment_id}")
async def upload(attachment_id: str, request: Request) -> Response:
    store.contents[attachment_id] = await request.body()
    return Response(status_code=204)


@app.get("/held")
async def held(user: str) -> dict:
    threads = [thread for thread in store.threads.values() if store.owners[thread.id] == user]
    return {
        "threads": [
            {"id": thread.id, "title": thread.title, "items": store.items[thread.id], "ratings": ratings[thread.id]}
            for thread in threads
        ]
    }
