export interface Row {
  address?: { city: string };
}

export class Reader {
  static version = 1;

  read(row: Row): string {
    return cityOf(row);
  }
}

function cityOf(row: Row): string {
  return row.address!.city;
}
