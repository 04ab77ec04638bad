export const labels = {
  personTookOver: '{name} has taken over the conversation',
  agentReturned: 'You are talking to the assistant again',
  withPerson: 'You are talking to {name}',
  typing: '{name} is typing…',
  sending: 'Sending…',
  sent: 'Sent',
  personLost: 'New messages cannot reach you right now.',
};
