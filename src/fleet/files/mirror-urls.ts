// Where a file of the driver lies in an executor's mirror, whose URL `root` ends in a slash. No folder on Windows can be
// called `C:`, so a drive is `C$` there.

export function mirrorUrl(driverUrl: string, root: string): string {
  return root + new URL(driverUrl).pathname.slice(1).replace(/^(\w):/, '$1$$');
}

export function urlOnDriver(mirrored: string, root: string): string {
  return `file:///${mirrored.slice(root.length).replace(/^(\w)\$/, '$1:')}`;
}
