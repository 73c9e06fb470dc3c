import { tour } from "./tour";

tour().then((trace) => console.log(trace.join("\n")));
