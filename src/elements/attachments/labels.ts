export const labels = {
  attach: 'Attach files',
  remove: 'Remove {name}',
  stopReading: 'Stop reading {name}',
  readAs: 'Read as {encoding}',
  drop: 'Drop files to attach them',
  noFiles: 'This assistant cannot take files. Paste the text instead.',
  wrongFile: '“{name}” cannot be attached. Choose one of these types: {types}.',
  folder: '“{name}” is a folder. Attach the files that are in it.',
  largeFile: '“{name}” is too large. The limit is {size}.',
  largeFiles: '“{name}” does not fit. The files of one message can have {size} in all.',
  emptyFile: '“{name}” is empty.',
  unreadableFile: '“{name}” could not be read. Attach it again.',
  unknownEncoding: '“{name}” is in an unknown text encoding. Save it as UTF-8, and attach it again.',
  misnamedFile: '“{name}” is damaged, or is not the kind of file that its name says.',
  unreadablePicture:
    '“{name}” is a picture that this browser cannot open. Save it as JPEG or PNG, and attach it again.',
  lostFile: '“{name}” was not kept. Attach it again.',
};
