# route.py
import re

from fastapi import Response
from google.adk.cli.fast_api import get_fast_api_app

adk = get_fast_api_app(agents_dir="agents", web=False)

SESSIONS = r"/apps/support/users/[^/]+/sessions"
NEEDED = re.compile(rf"POST /run_sse|POST {SESSIONS}|GET {SESSIONS}/[^/]+")


async def app(scope, receive, send):
    is_needed = scope["type"] == "lifespan" or NEEDED.fullmatch(f"{scope.get('method')} {scope['path']}")
    await (adk if is_needed else Response(status_code=404))(scope, receive, send)
