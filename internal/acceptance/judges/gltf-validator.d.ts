// The part of the Khronos validator's interface that validate.js uses. The package has no types.
declare module "gltf-validator" {
  interface Options {
    maxIssues?: number;
    writeTimestamp?: boolean;
    externalResourceFunction?: (uri: string) => Promise<Uint8Array>;
  }
  interface Message {
    code: string;
    message: string;
    severity: number;
    pointer?: string;
  }
  export function validateBytes(data: Uint8Array, options?: Options): Promise<{ issues: { messages: Message[] } }>;
}
