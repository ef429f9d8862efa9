import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../../../runner/base/errors.ts";
import { Secrets, withoutSecrets } from "../../../runner/project/file/secrets.ts";
import { projectWith } from "./project.ts";

const secrets = new Secrets(
  projectWith({
    spark_conf: {
      "spark.hadoop.fs.s3a.secret.key": "abab1",
      "spark.driver.extraJavaOptions": "-Dname=plain -Dtrust.password=second",
      "spark.security.credentials.hive.enabled": false,
    },
    spark_args: ["--repositories", "https://ann:third@repo.example", "--conf", "spark.my.token=fourth"],
    environment: { API_KEY: "fifth", REGION: "north" },
  }).target,
);

test("secrets are found by their names, inside options and in URLs", () => {
  expect(secrets.mask("abab1 second third fourth fifth")).toBe(Array(5).fill("********").join(" "));
  expect(secrets.mask("plain false ann north")).toBe("plain false ann north");
});

test("a log is masked the same however it is cut into chunks", async () => {
  const log = "ababab1 sec second\nfifthfifth aba";
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(log.length)), async (cuts) => {
      const bounds = [0, ...cuts.sort((a, b) => a - b), log.length];
      let shown = "";
      await secrets.hiddenFrom({ onLog: (text) => (shown += text) }, async ({ onLog }) =>
        bounds.slice(1).forEach((end, index) => onLog?.(log.slice(bounds[index], end))),
      );
      expect(shown).toBe("ab******** sec ********\n**************** aba");
    }),
    { seed: 5 },
  );
});

test("a failure's message is masked, as that goes into the run's record", async () => {
  const failing = secrets.hiddenFrom({}, () => Promise.reject(new Failure("spark", "Refused: fifth")));
  await expect(failing).rejects.toMatchObject({ problem: { message: "Refused: ********" } });
});

test("a run's record gets no variable that is a secret, by its own name or by its use", () => {
  const templateVars = { db_password: "first", k: "second", region: "north" };
  const { vars, target } = projectWith({ environment: { API_KEY: "%(k)s" } }, { templateVars });
  const stored = Object.values(withoutSecrets(vars, target));
  expect(Object.values(templateVars).filter((value) => stored.includes(value))).toEqual(["north"]);
});
