import pino from 'pino';
import pretty from 'pino-pretty';

type LogMethod = (details: object, message: string) => void;

/** What the server needs of a logger. One from pino fits. */
export interface Log {
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
}

export type LogLevel = 'info' | 'warn' | 'error' | 'silent';

/** Masks the password in any address that a text holds. */
export const maskCredentials = (text: string) => text.replace(/(\/\/[^\s/:@]*):[^\s/]*@/g, '$1:***@');

/** Logs to standard error: lines for a person on a terminal, and JSON anywhere else. */
export function createLog(level: LogLevel): Log {
  const options = {
    level,
    base: null,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label: string) => ({ level: label }) },
  };
  if (process.stderr.isTTY)
    return pino(options, pretty({ destination: 2, sync: true, singleLine: true, translateTime: 'SYS:HH:MM:ss' }));
  // Lines are written in batches, and a reader that falls behind costs lines, not memory or time.
  return pino(
    options,
    pino.destination({ dest: 2, sync: false, minLength: 4096, periodicFlush: 100, maxLength: 8 * 1024 * 1024 }),
  );
}
