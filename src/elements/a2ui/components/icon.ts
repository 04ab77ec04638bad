import * as mdi from '@mdi/js';
import { css, html, nothing } from 'lit';
import { isObject } from '../../../model/json.js';
import { spoken, type Spot } from './spot.js';

/** The catalogue names Material's icons. Their font would be a request to another host. */
const PATHS: Record<string, string> = {
  accountCircle: mdi.mdiAccountCircleOutline,
  add: mdi.mdiPlus,
  arrowBack: mdi.mdiArrowLeft,
  arrowForward: mdi.mdiArrowRight,
  attachFile: mdi.mdiPaperclip,
  calendarToday: mdi.mdiCalendarBlankOutline,
  call: mdi.mdiPhoneOutline,
  camera: mdi.mdiCameraOutline,
  check: mdi.mdiCheck,
  close: mdi.mdiClose,
  delete: mdi.mdiDeleteOutline,
  download: mdi.mdiDownload,
  edit: mdi.mdiPencilOutline,
  event: mdi.mdiCalendarOutline,
  error: mdi.mdiAlertCircleOutline,
  fastForward: mdi.mdiFastForward,
  favorite: mdi.mdiHeart,
  favoriteOff: mdi.mdiHeartOutline,
  folder: mdi.mdiFolderOutline,
  help: mdi.mdiHelpCircleOutline,
  home: mdi.mdiHomeOutline,
  info: mdi.mdiInformationOutline,
  locationOn: mdi.mdiMapMarkerOutline,
  lock: mdi.mdiLockOutline,
  lockOpen: mdi.mdiLockOpenOutline,
  mail: mdi.mdiEmailOutline,
  menu: mdi.mdiMenu,
  moreVert: mdi.mdiDotsVertical,
  moreHoriz: mdi.mdiDotsHorizontal,
  notificationsOff: mdi.mdiBellOffOutline,
  notifications: mdi.mdiBellOutline,
  pause: mdi.mdiPause,
  payment: mdi.mdiCreditCardOutline,
  person: mdi.mdiAccountOutline,
  phone: mdi.mdiPhoneOutline,
  photo: mdi.mdiImageOutline,
  play: mdi.mdiPlay,
  print: mdi.mdiPrinterOutline,
  refresh: mdi.mdiRefresh,
  rewind: mdi.mdiRewind,
  search: mdi.mdiMagnify,
  send: mdi.mdiSendOutline,
  settings: mdi.mdiCogOutline,
  share: mdi.mdiShareVariantOutline,
  shoppingCart: mdi.mdiCartOutline,
  skipNext: mdi.mdiSkipNext,
  skipPrevious: mdi.mdiSkipPrevious,
  star: mdi.mdiStar,
  starHalf: mdi.mdiStarHalfFull,
  starOff: mdi.mdiStarOutline,
  stop: mdi.mdiStop,
  upload: mdi.mdiUpload,
  visibility: mdi.mdiEyeOutline,
  visibilityOff: mdi.mdiEyeOffOutline,
  volumeDown: mdi.mdiVolumeMedium,
  volumeMute: mdi.mdiVolumeLow,
  volumeOff: mdi.mdiVolumeOff,
  volumeUp: mdi.mdiVolumeHigh,
  warning: mdi.mdiAlertOutline,
};

/** Models often write a name as the font does, as in `shopping_cart`. */
function pathOf(name: string): string | undefined {
  const known = name.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
  return Object.hasOwn(PATHS, known) ? PATHS[known] : undefined;
}

/** An icon of another name is left out, since it only adorns. */
export function renderIcon(spot: Spot): unknown {
  const given = spot.bindings.value(spot.component.name);
  const name = typeof given === 'string' ? given : '';
  const path = isObject(given) ? spot.bindings.text(given.svgPath) : pathOf(name);
  const label = spoken(spot);
  return html`<svg class="a2-icon" viewBox="0 0 24 24" role=${label ? 'img' : nothing} aria-label=${label ?? nothing}
    aria-hidden=${label ? nothing : 'true'} ?hidden=${!path}><path d=${path || nothing} /></svg>`;
}

export const iconStyles = css`
  .a2-icon {
    width: 20px;
    height: 20px;
    fill: currentColor;
    stroke: none;
  }
`;
