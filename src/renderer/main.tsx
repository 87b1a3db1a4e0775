import './ui/theme.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app';
import { pages } from './shell/pages';
import { WayBack } from './shell/switcher';
import { SignInGate } from './sign-in/gate';
import { startBundles } from './state/bundles';
import { startDiagnosis } from './state/diagnosis';
import { startFleet } from './state/fleet';
import { startRoles } from './state/roles';
import { startRouter } from './state/route';
import { startServices } from './state/services';
import { startSession } from './state/session';
import { startFocusKeeper } from './ui/focus';
import { startFullTextTips } from './ui/full-text';

startFocusKeeper();
startFullTextTips();
startRouter();
startRoles();
startBundles();
startServices();
startDiagnosis();
for (const page of pages) page.start?.();
startSession();
startFleet();

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <SignInGate>
      <App />
    </SignInGate>
    <WayBack />
  </StrictMode>,
);
