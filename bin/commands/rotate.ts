import { Command } from 'commander';
import { rotateAppSecret, rotateSigningKey } from '@/lib/server/modules/operator/rotate-keys';
import { withInstallation } from '../installation';

export const rotateCommand = new Command('rotate').description('replace a key or secret, signing nobody out');

rotateCommand
  .command('signing-key')
  .description('sign access tokens with a new key; the old one verifies for another day')
  .action(() =>
    withInstallation(async () =>
      console.log(`Within a minute every server signs with the key ${await rotateSigningKey()}.`),
    ),
  );

rotateCommand
  .command('app-secret')
  .description('store the keys under the secret in NEW_APP_SECRET, or renew the one kept in DATA_DIR')
  .action(() =>
    withInstallation(async () => {
      const retired = await rotateAppSecret(process.env.NEW_APP_SECRET || undefined);
      console.log(
        retired
          ? `The new secret is kept in DATA_DIR. Earlier backups need the old one, which is now in ${retired}.`
          : 'Running servers go on. Set APP_SECRET to the new secret before any of them starts again. Earlier backups still need the old one.',
      );
    }),
  );
