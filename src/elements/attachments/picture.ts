/** The formats that every model with vision reads, and the extension of each. */
const EXTENSIONS: Record<string, string> = {
  'image/jpeg': 'jpg',
  'image/png': 'png',
  'image/webp': 'webp',
  'image/gif': 'gif',
};
/** Formats of photographs, which would be many times as large as PNG. */
const LOSSY = /^image\/(jpeg|webp|avif|hei[cf])$/;
const JPEG_QUALITY = 0.85;

/** How far a narrow picture may pass the limit on its long side. Some providers refuse more than 8,000 pixels. */
const MOST_STRETCH = 4;
const MOST_STRETCHED_PIXELS = 8000;

/** How Exif, XMP and IPTC begin in those formats. Pixels that match by chance only cost a redrawing. */
const METADATA = /Exif\0|eXIf|EXIF|Raw profile type|ns\.adobe\.com\/xap|com\.adobe\.xmp|Photoshop 3\.0/;

async function hasMetadata(file: File): Promise<boolean> {
  return METADATA.test(new TextDecoder('latin1').decode(await file.arrayBuffer()));
}

function isOpaque({ data }: ImageData): boolean {
  for (let alpha = 3; alpha < data.length; alpha += 4) if (data[alpha] !== 255) return false;
  return true;
}

async function redraw(file: File, image: ImageBitmap, scale: number): Promise<File> {
  const width = Math.max(1, Math.round(image.width * scale));
  const height = Math.max(1, Math.round(image.height * scale));
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d')!;
  context.imageSmoothingQuality = 'high';
  context.drawImage(image, 0, 0, width, height);
  const isPhoto = LOSSY.test(file.type) && isOpaque(context.getImageData(0, 0, width, height));
  const type = isPhoto ? 'image/jpeg' : 'image/png';
  const blob = await canvas.convertToBlob({ type, quality: JPEG_QUALITY });
  const name = type === file.type ? file.name : `${file.name.replace(/\.\w+$/, '')}.${EXTENSIONS[type]}`;
  return new File([blob], name, { type });
}

/** The print of a long screenshot is as legible as its short side is wide, so that keeps up to half of `longSide`. */
function scaleOf({ width, height }: ImageBitmap, longSide: number): number {
  const long = Math.max(width, height);
  const short = Math.min(width, height);
  const longest = Math.min(longSide * MOST_STRETCH, MOST_STRETCHED_PIXELS);
  const legible = Math.min(longSide / 2 / short, longest / long);
  return Math.min(1, Math.max(longSide / long, legible));
}

/** The picture upright, without metadata, and scaled to `longSide` pixels. Rejects if the browser cannot open it. */
export async function fitPicture(file: File, longSide: number): Promise<File> {
  // This turns the picture as its Exif says.
  const image = await createImageBitmap(file);
  try {
    const scale = scaleOf(image, longSide);
    const isFit = scale === 1 && file.type in EXTENSIONS && !(await hasMetadata(file));
    return isFit ? file : await redraw(file, image, scale);
  } finally {
    image.close();
  }
}
