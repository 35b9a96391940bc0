// The file that `understudy describe --declarations` writes adds a schema's methods to this.
declare module "understudy" {
  export interface Methods {}
}
