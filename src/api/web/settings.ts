/** What the server tells a web app about itself, in a `<meta>` element of the page. */
export interface PageSettings {
  /** The floor app offers codes to click, for someone with no scanner. */
  demo: boolean;
  /** Only the engine runs: there is no sign-in, no GraphQL API and no floor app. */
  engineOnly: boolean;
  /** Where sign-in through an identity provider starts, if one is set up. */
  signInUrl: string | null;
}
