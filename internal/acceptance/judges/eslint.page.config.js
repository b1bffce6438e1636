// For the studio's page. ESLint only looks below the folder that it runs in, so `npm run lint` runs it there too.
import shared from "./eslint.config.js";

// tsc knows the browser's globals, and finds any name that is not one.
export default [...shared, { rules: { "no-undef": "off" } }];
