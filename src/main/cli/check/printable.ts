/** Text from a manifest or a file's name must not steer the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, '\ufffd');
