"""ChatKit ships no store, so this one keeps everything in memory."""

from collections import defaultdict

from chatkit.store import AttachmentStore, NotFoundError, Store
from chatkit.types import AttachmentUploadDescriptor, FileAttachment, Page


def page_of(entries, after, limit, order):
    entries = entries[::-1] if order == "desc" else entries
    start = [entry.id for entry in entries].index(after) + 1 if after else 0
    data = [entry.model_copy(deep=True) for entry in entries[start : start + limit]]
    has_more = start + limit < len(entries)
    return Page(data=data, has_more=has_more, after=data[-1].id if has_more else None)


def user_of(context):
    return context["request"].headers["x-user"]


class MemoryStore(Store, AttachmentStore):
    def __init__(self):
        self.threads = {}
        self.owners = {}
        self.items = defaultdict(list)
        self.attachments = {}
        self.contents = {}

    async def load_thread(self, thread_id, context):
        if thread_id not in self.threads:
            raise NotFoundError(thread_id)
        return self.threads[thread_id].model_copy(deep=True)

    async def save_thread(self, thread, context):
        self.threads[thread.id] = thread.model_copy(deep=True)
        self.owners[thread.id] = user_of(context)

    async def load_threads(self, limit, after, order, context):
        own = [thread for thread in self.threads.values() if self.owners[thread.id] == user_of(context)]
        return page_of(own, after, limit, order)

    async def delete_thread(self, thread_id, context):
        await self.load_thread(thread_id, context)
        del self.threads[thread_id]

    async def load_thread_items(self, thread_id, after, limit, order, context):
        await self.load_thread(thread_id, context)
        return page_of(self.items[thread_id], after, limit, order)

    async def add_thread_item(self, thread_id, item, context):
        self.items[thread_id].append(item.model_copy(deep=True))

    async def save_item(self, thread_id, item, context):
        items = self.items[thread_id]
        items[items.index(await self.load_item(thread_id, item.id, context))] = item.model_copy(deep=True)

    async def load_item(self, thread_id, item_id, context):
        for item in reversed(self.items[thread_id]):
            if item.id == item_id:
                return item
        raise NotFoundError(item_id)

    async def delete_thread_item(self, thread_id, item_id, context):
        self.items[thread_id].remove(await self.load_item(thread_id, item_id, context))

    async def create_attachment(self, input, context):
        attachment_id = self.generate_attachment_id(input.mime_type, context)
        url = f"{context['request'].headers['x-public-url']}/files/{attachment_id}"
        descriptor = AttachmentUploadDescriptor(url=url, method="POST")
        return FileAttachment(
            id=attachment_id, name=input.name, mime_type=input.mime_type, upload_descriptor=descriptor
        )

    async def save_attachment(self, attachment, context):
        self.attachments[attachment.id] = attachment

    async def load_attachment(self, attachment_id, context):
        return self.attachments[attachment_id]

    async def delete_attachment(self, attachment_id, context):
        self.attachments.pop(attachment_id, None)
