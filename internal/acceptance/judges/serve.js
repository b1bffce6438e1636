import { stdin, stdout } from "node:process";
import { json } from "node:stream/consumers";

/**
 * Reads a JSON array of jobs from standard input, and writes the array of
 * their answers to standard output. Node starts once for any number of files.
 *
 * @template Job
 * @param {(job: Job) => Promise<unknown>} judge
 */
export async function serve(judge) {
  const answers = [];
  for (const job of /** @type {Job[]} */ (await json(stdin))) {
    try {
      answers.push(await judge(job));
    } catch (cause) {
      throw new Error(`judging ${JSON.stringify(job).slice(0, 200)}`, { cause });
    }
  }
  stdout.write(JSON.stringify(answers));
}
