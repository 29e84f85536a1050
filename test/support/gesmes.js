/** One GESMES/TS message, for `interchange`. The given segments follow a header of eleven. */
export function message(segments, { flow = 'BSI', dsd = 'ECB_BSI1', action = 7 } = {}) {
  return (reference) => {
    const header = `BGM+74 NAD+Z02+ECB NAD+MR+4F0 NAD+MS+DE2 DSI+${flow} STS+3+${action} DTM+242:202610120930:203 IDE+5+${dsd} GIS+AR3 GIS+1:::-`;
    const all = [`UNH+${reference}+GESMES:2:1:E6`, ...header.split(' '), ...segments];
    return [...all, `UNT+${all.length + 1}+${reference}`];
  };
}

/** An interchange with a segment on each line, so that the segments given to the first message begin on line 14. */
export function interchange(messages, { test = false } = {}) {
  const segments = [
    'UNA:+.? ',
    `UNB+UNOC:3+DE2+4F0+261012:0930+IREF000007++GESMES/TS${test ? '++++1' : ''}`,
    ...messages.flatMap((segmentsOf, at) => segmentsOf(`MREF00000${at + 1}`)),
    `UNZ+${messages.length}+IREF000007`,
  ];
  return `${segments.join("'\n")}'\n`;
}
