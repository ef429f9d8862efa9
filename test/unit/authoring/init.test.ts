import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkProject } from "../../../runner/operations/check.ts";
import { initProject } from "../../../runner/operations/init.ts";
import { openProject } from "../../../runner/project/file/project.ts";
import { folderWith } from "../data/saved-files.ts";

const ORDERS = "order_id,placed,price,gift,country,refund\n1,2024-01-05 10:00:00,9.5,true,SE,0\n";

async function startFrom(file: string, content: string, label?: string) {
  const dir = folderWith({ [file]: content });
  const created = await initProject({ dir, from: join(dir, file), label });
  return { ...created, project: await openProject(dir) };
}

describe("init", () => {
  test("an empty project is valid, and so is its commented example", async () => {
    const dir = join(folderWith(), "new");
    await initProject({ dir });
    expect(await checkProject(await openProject(dir))).toEqual([]);

    const filled = readFileSync(join(dir, "featureloom.yaml"), "utf8").replace(/^#( (?!Name)|$)/gm, "");
    const project = await openProject(folderWith({ "featureloom.yaml": filled }));
    expect(project.experiments.returns?.dataset).toBe("orders");
  });

  test("a label of text is given its task, or else a note", async () => {
    expect((await startFrom("orders.csv", ORDERS, "country")).notes[0]).toContain("Set `task: multiclass`");
    const dir = folderWith({ "orders.csv": ORDERS });
    const { notes } = await initProject({
      dir,
      from: join(dir, "orders.csv"),
      label: "country",
      task: "multiclass",
    });
    expect((await openProject(dir)).experiments.main).toMatchObject({ task: "multiclass", label: "country" });
    expect(notes.join()).not.toContain("is text");
    await expect(initProject({ dir, task: "multiclass" })).rejects.toThrow("A task needs data");
  });

  test("the user's data gives an experiment whose features leave out keys, times and the outcome", async () => {
    const { project, next } = await startFrom("data/orders.csv", ORDERS, "refund > 0");
    expect(project.datasets).toEqual({ orders: { path: "data/orders.csv", time: "placed" } });
    expect(project.experiments.main).toMatchObject({ label: "refund > 0", features: ["price", "gift"] });
    expect(project.experiments.main?.model.params).toMatchObject({ early_stopping_rounds: 20 });
    expect(next).toBe("featureloom evaluate main");
  });

  test("further tables become datasets with their times, and a key that they share is no feature", async () => {
    const files = {
      "weeks.csv": "customer,time,age,bought\n1,2024-01-08,30,true\n",
      "lines.csv": "due,customer,time\n2024-02-01,1,2024-01-05 10:00:00\n",
      "old/lines.csv": "customer,sold\n1,2023-01-05\n",
      "people.csv": "customer,town\n1,Lund\n",
    };
    const dir = folderWith(files);
    const [from, ...others] = [...Object.keys(files), "weeks.csv"].map((file) => join(dir, file));
    const { notes } = await initProject({ dir, from, others, label: "bought" });
    const project = await openProject(dir);
    expect(project.datasets).toEqual({
      weeks: { path: "weeks.csv", time: "time" },
      lines: { path: "lines.csv", time: "time" },
      lines_2: { path: "old/lines.csv", time: "sold" },
      people: { path: "people.csv" },
    });
    expect(project.experiments.main).toMatchObject({ dataset: "weeks", features: ["age"] });
    expect(notes.at(-1)).toContain("No time was found in people");
    expect(await checkProject(project)).toEqual([]);
  });

  test("odd names stay text in the project file", async () => {
    const label = "`a: b` = '#1'\n OR true";
    const { project } = await startFrom("100%(x)s #1.csv", 'a: b,"x, y",null,[z]\nw,1.5,2,3\n', label);
    expect(project.experiments.main).toMatchObject({ label, features: ["x, y", "null", "[z]"] });
    expect(await checkProject(project)).toEqual([]);
  });

  test("a label is guessed only from a usual name, and the guess is said", async () => {
    const guessed = await startFrom("a.csv", "x,clicked\n1.5,1\n");
    expect(guessed.project.experiments.main).toMatchObject({ label: "clicked", features: ["x"] });
    expect(guessed.notes[0]).toContain('"clicked" was taken for the label');

    const open = await startFrom("orders.csv", ORDERS);
    expect(open.project.experiments).toEqual({});
    expect(open.notes[0]).toContain("fill in `label`");
  });

  test("a RecSys log is recognised", async () => {
    const dir = folderWith();
    await initProject({ dir, from: "examples/engagement/simulated-log.csv.gz" });
    const project = await openProject(dir);
    expect(project.datasets.impressions?.format).toBe("recsys2021");
    expect(await checkProject(project)).toEqual([]);
  });

  test("an example is copied", async () => {
    const dir = folderWith({ "data/flights.csv": "", "data/weather.csv": "" });
    const { files, open } = await initProject({ dir, example: "flights" });
    expect(files).toContain(open);
    expect(Object.keys((await openProject(dir)).experiments)).toContain("delays");
  });

  test("nothing is written when a file is in the way", async () => {
    const dir = folderWith({ "features/weather.py": "mine" });
    await expect(initProject({ dir, example: "flights" })).rejects.toThrow("weather.py exists already");
    await expect(openProject(dir)).rejects.toThrow("There is no featureloom.yaml");
    expect(readFileSync(join(dir, "features/weather.py"), "utf8")).toBe("mine");
  });

  test.each([
    [{ example: "flight" }, 'Did you mean "flights"?'],
    [{ example: "flights", from: "a.csv" }, "not from both"],
    [{ label: "y" }, "--from"],
    [{ from: "absent.csv" }, "Nothing was found"],
  ])("%j is refused", async (options, message) => {
    await expect(initProject({ dir: folderWith(), ...options })).rejects.toThrow(message);
  });
});
