<script>
  import { submit } from './submit.js';

  const order = $state({ name: '', count: 0, size: 'small', post: '', gift: false, note: '' });

  function onsubmit(event) {
    event.preventDefault();
    submit(order, '/thanks');
  }
</script>

<form {onsubmit}>
  <label>Name <input bind:value={order.name} /></label>
  <label>Count <input bind:value={order.count} type="number" /></label>
  <label>
    Size
    <select bind:value={order.size}><option value="small">Small</option><option value="large">Large</option></select>
  </label>
  <label><input bind:group={order.post} type="radio" value="slow" /> By road</label>
  <label><input bind:group={order.post} type="radio" value="fast" /> By air</label>
  <label><input bind:checked={order.gift} type="checkbox" /> It is a gift</label>
  <label>Note <textarea bind:value={order.note}></textarea></label>
  <button disabled={!order.name}>Order</button>
</form>
