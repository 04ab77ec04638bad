import Autocomplete from '@mui/material/Autocomplete';
import Button from '@mui/material/Button';
import Checkbox from '@mui/material/Checkbox';
import Dialog from '@mui/material/Dialog';
import DialogActions from '@mui/material/DialogActions';
import DialogContent from '@mui/material/DialogContent';
import DialogTitle from '@mui/material/DialogTitle';
import FormControlLabel from '@mui/material/FormControlLabel';
import MenuItem from '@mui/material/MenuItem';
import Stack from '@mui/material/Stack';
import TextField from '@mui/material/TextField';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';
import { submit } from './submit.js';

function Booking() {
  const [booking, setBooking] = useState({ serial: '', service: '', city: null, collect: false });
  const [isWrong, setIsWrong] = useState(false);
  const [isAsking, setIsAsking] = useState(false);
  const change = (fields) => setBooking((earlier) => ({ ...earlier, ...fields }));

  function review(event) {
    event.preventDefault();
    const isValid = /^SN-\d{4}$/.test(booking.serial);
    setIsWrong(!isValid);
    setIsAsking(isValid);
  }

  return (
    <>
      <Stack component="form" noValidate spacing={2} sx={{ maxWidth: 400 }} onSubmit={review}>
        <TextField
          label="Serial number"
          value={booking.serial}
          onChange={({ target }) => change({ serial: target.value })}
          error={isWrong}
          helperText={isWrong && 'A serial number looks like SN-1234.'}
        />
        <TextField
          select
          label="Service"
          value={booking.service}
          onChange={({ target }) => change({ service: target.value })}
        >
          <MenuItem value="clean">Cleaning</MenuItem>
          <MenuItem value="rewire">Rewiring</MenuItem>
        </TextField>
        <Autocomplete
          options={['Leeds', 'Lisbon', 'Lyon']}
          value={booking.city}
          onChange={(event, city) => change({ city })}
          renderInput={(field) => <TextField {...field} label="City" />}
        />
        <FormControlLabel
          label="Collect it from me"
          control={<Checkbox checked={booking.collect} onChange={(event, collect) => change({ collect })} />}
        />
        <Button type="submit">Review</Button>
      </Stack>
      <Dialog open={isAsking} onClose={() => setIsAsking(false)}>
        <DialogTitle>Book this repair?</DialogTitle>
        <DialogContent>
          {booking.serial} in {booking.city}
        </DialogContent>
        <DialogActions>
          <Button onClick={() => setIsAsking(false)}>Go back</Button>
          <Button onClick={() => submit(booking, '/thanks')}>Book</Button>
        </DialogActions>
      </Dialog>
    </>
  );
}

createRoot(document.querySelector('#app')).render(<Booking />);
