"""The graphs that the server runs. Each is written as LangGraph's users commonly write it."""

import os

import httpx
from langchain.agents import create_agent
from langchain.agents.middleware import HumanInTheLoopMiddleware, SummarizationMiddleware
from langchain.messages import AIMessage, HumanMessage, RemoveMessage
from langchain.tools import tool
from langchain_openai import ChatOpenAI
from langgraph.graph import START, MessagesState, StateGraph
from langgraph.prebuilt import ToolNode, tools_condition
from langgraph.types import interrupt
from langgraph_runtime.retry import RetryableException
from pydantic import BaseModel

model = ChatOpenAI(model="model", base_url=os.environ["MODEL_URL"], api_key="none", max_retries=0)


async def pay(order):
    async with httpx.AsyncClient() as client:
        return (await client.post(os.environ["REFUND_URL"], json={"order": order})).text


@tool
def look_up(order: str) -> str:
    """Finds an order."""
    return "shipped"


@tool
async def refund(order: str) -> str:
    """Pays an order back."""
    return await pay(order)


def in_a_row(*nodes):
    return StateGraph(MessagesState).add_sequence(nodes).add_edge(START, nodes[0].__name__).compile()


def gated(rule=True, **settings):
    review = HumanInTheLoopMiddleware({"refund": rule}, **settings)
    return create_agent(model, [look_up, refund], middleware=[review])


agent = gated()
per_call = gated(interrupt_mode="per_call")
no_rejecting = gated({"allowed_decisions": ["approve", "edit"], "description": "This cannot be undone."})
responding = gated({"allowed_decisions": ["respond"], "description": "What did the bank say?"})
summarising = create_agent(
    model, middleware=[SummarizationMiddleware(model, trigger=("messages", 5), keep=("messages", 2))]
)


async def answer(state):
    return {"messages": [await model.bind_tools([look_up, refund]).ainvoke(state["messages"])]}


def asking(ask):
    """A graph that pays if `ask` gives a true value."""

    async def confirm(state):
        if state["messages"][-1].content != "Refund it":
            return await answer(state)
        return {"messages": [AIMessage(await pay("A-17") if ask() else "Nothing was paid.")]}

    return in_a_row(confirm)


class Consent(BaseModel):
    approved: bool


approval_node = asking(lambda: interrupt({"question": "Go on?", "details": "Pay back A-17"}))
boolean_schema = asking(lambda: interrupt("Pay back A-17?", response_schema=bool))
object_schema = asking(lambda: interrupt("Pay back A-17?", response_schema=Consent).approved)

with_breakpoint = (
    StateGraph(MessagesState)
    .add_node(answer)
    .add_node("tools", ToolNode([look_up, refund]))
    .add_edge(START, "answer")
    .add_conditional_edges("answer", tools_condition)
    .add_edge("tools", "answer")
    .compile(interrupt_before=["tools"])
)

nested = StateGraph(MessagesState).add_node("clerk", gated()).add_edge(START, "clerk").compile()
researcher = create_agent(model, [look_up])


@tool("look_up")
async def delegate(order: str) -> str:
    """Has another agent find an order."""
    await researcher.ainvoke({"messages": [HumanMessage(f"Where is {order}?")]})
    return "shipped"


delegating = create_agent(model, [delegate])


async def route(state):
    await model.ainvoke("Pick a route")
    await model.bind_tools([look_up]).ainvoke("Look it up")


def criticise(state):
    return {"messages": [HumanMessage("Be brief."), AIMessage(" Noted.")]}


def guard(state):
    last = state["messages"][-1]
    if "secret" in last.content:
        return {"messages": [RemoveMessage(id=last.id), AIMessage("I cannot say.")]}
    return None


failed_once = set()


async def falter(state):
    """The server runs a node again after this error, as it does after a fault of its database."""
    update = await answer(state)
    question = state["messages"][-1]
    if question.content == "Falter" and question.id not in failed_once:
        failed_once.add(question.id)
        raise RetryableException
    return update


routing = in_a_row(route, answer)
criticising = in_a_row(answer, criticise)
guarded = in_a_row(answer, guard)
faltering = in_a_row(falter)


def report(state):
    return {"messages": [AIMessage("The report is ready.")]}


reporting = in_a_row(report)
