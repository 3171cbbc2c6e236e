export { SIGN_IN_PATH, type SignInOptions, signInRoutes } from './routes.js';
