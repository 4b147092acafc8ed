import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { checkKeyboard } from './keyboard';

// The theme changes only colours, so at each width the second one needs only the rules about colour.
const COLOUR_RULES = { runOnly: ['color-contrast', 'link-in-text-block'] };
const VIEWS = [
  { width: 390, colorScheme: 'light' },
  { width: 390, colorScheme: 'dark', only: COLOUR_RULES },
  { width: 1280, colorScheme: 'dark' },
  { width: 1280, colorScheme: 'light', only: COLOUR_RULES },
];

/**
 * Holds what is on screen to axe and to the window's width, on a phone and a desktop, in the light and the dark, and
 * tabs through it. With SCREENSHOTS set to a folder, it saves the four views there.
 */
export async function checkScreen(page, name) {
  await expect(page.getByRole('status', { name: 'Loading' })).toHaveCount(0);
  for (const { width, colorScheme, only } of VIEWS) {
    const view = `${name}-${width}-${colorScheme}`;
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/${view}.png`, fullPage: true, caret: 'initial' });
    expect(await seriousViolations(page, only), view).toEqual([]);
    const drawnWidth = await page.evaluate(() => document.documentElement.scrollWidth);
    expect(drawnWidth, `${view} scrolls sideways`).toBeLessThanOrEqual(width);
  }
  await checkKeyboard(page, name);
}

async function seriousViolations(page, only) {
  // Sending axe to the page takes as long as running it, so it is sent once.
  const axeSource = (await page.evaluate(() => 'axe' in window)) ? ';' : undefined;
  // Legacy mode spares a second page for each run; it differs only for frames, and there are none.
  const { violations } = await new AxeBuilder({ page, axeSource })
    .setLegacyMode()
    .options({ resultTypes: ['violations'], ...only })
    .analyze();
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(' ')}`);
}
