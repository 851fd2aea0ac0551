import { render } from "preact";

import "./style/site.css";
import { Site } from "./views/site";

render(<Site />, document.getElementById("site")!);
