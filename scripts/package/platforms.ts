/** One for each archive. */
export interface Platform {
  /** As in the archive's name, and in the name of Node's npm package. */
  readonly name: string;
  /** `process.platform` and `process.arch` there. */
  readonly os: "win32" | "linux";
  readonly cpu: "x64" | "arm64";
  /** What `npm view node-NAME@VERSION dist.integrity` prints for NODE_VERSION. */
  readonly nodeIntegrity: string;
}

/** The Node that the archives carry. Windows's Node 24 crashes under Wine 8, so it could not be tested. */
export const NODE_VERSION = "22.24.0";

export const PLATFORMS: readonly Platform[] = [
  {
    name: "win-x64",
    os: "win32",
    cpu: "x64",
    nodeIntegrity: "sha512-kcGI+31u7rooH/vOQqZI5LE3VgMqc9HtShJFJUS66gOHkkQtA15jDr0ZTKKdRRQh0U8UMFr3pTEhtyLyb855RA==",
  },
  {
    name: "linux-x64",
    os: "linux",
    cpu: "x64",
    nodeIntegrity: "sha512-vZYPlB3Ivt4JXaj4/JyQy3FOgL8BrEwEoNMhjDA5NgzfkuuoYq3alI41jqdAMjOXbTp1Uc4mLtkU4YJFeVkKIw==",
  },
  {
    name: "linux-arm64",
    os: "linux",
    cpu: "arm64",
    nodeIntegrity: "sha512-+QnrFxw9BR1/ucZqYz0vDhgTJ3twG6NC0w3zzOVRdeJvSGgE09t+FWRzTz2IRL2eNUkYx22WFoA28DKqe9mLHg==",
  },
];
