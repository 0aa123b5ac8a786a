import { diskFull, type Disk } from '../storage/disk.js';

interface File {
  bytes: Uint8Array;
  length: number;
}

/** A disk in memory, which can be filled and damaged. */
export class MemoryDisk implements Disk {
  used = 0;
  private readonly files = new Map<string, File>();

  constructor(private readonly capacity = Infinity) {}

  paths(folder = ''): string[] {
    return [...this.files.keys()].filter(path => path.startsWith(folder));
  }

  append(path: string, parts: readonly Uint8Array[]): void {
    const file = this.files.get(path) ?? { bytes: new Uint8Array(0), length: 0 };
    this.files.set(path, file);
    for (const part of parts) {
      if (this.used + part.length > this.capacity) throw diskFull(path);
      if (file.length + part.length > file.bytes.length) {
        const larger = new Uint8Array(2 * (file.length + part.length));
        larger.set(file.bytes);
        file.bytes = larger;
      }
      file.bytes.set(part, file.length);
      file.length += part.length;
      this.used += part.length;
    }
  }

  read(path: string, offset: number, sizes: readonly number[]): Uint8Array[] {
    const file = this.file(path);
    return sizes.map(size => {
      if (offset + size > file.length) throw new Error(`${path} ends at byte ${file.length}, too soon`);
      return file.bytes.slice(offset, (offset += size));
    });
  }

  size(path: string): number | undefined {
    return this.files.get(path)?.length;
  }

  rename(from: string, to: string): void {
    const file = this.file(from);
    this.remove(to);
    this.files.delete(from);
    this.files.set(to, file);
  }

  remove(path: string): void {
    this.used -= this.size(path) ?? 0;
    this.files.delete(path);
  }

  flipBit(path: string, bit: number): void {
    this.file(path).bytes[bit >> 3] ^= 1 << (bit & 7);
  }

  truncate(path: string, length: number): void {
    const file = this.file(path);
    this.used -= file.length - length;
    file.length = length;
  }

  private file(path: string): File {
    const file = this.files.get(path);
    if (!file) throw new Error(`there is no file ${path}`);
    return file;
  }
}
