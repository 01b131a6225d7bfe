// The page is checked against the types that users get.
export * from "../../../../crates/web/package/types.js";
export { default } from "../../../../crates/web/package/types.js";
