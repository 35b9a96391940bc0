// Puts the page together. remote/ talks to the server, ui/ has the parts that views share, shell/ is
// the frame, and calls/, stubs/ and services/ are the three views.
import { askForTokenWith } from "./remote/client.js";
import { Feed } from "./calls/feed.js";
import { callsView } from "./calls/view.js";
import { servicesView } from "./services/view.js";
import { frame } from "./shell/frame.js";
import { listenForShortcuts } from "./shell/shortcuts.js";
import { signIn } from "./shell/sign-in.js";
import { stubsView } from "./stubs/view.js";

askForTokenWith(signIn);
const feed = new Feed();
const views = { calls: callsView(feed), stubs: stubsView(), services: servicesView() };
frame(views, feed);
listenForShortcuts();
feed.start();
