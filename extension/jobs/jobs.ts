import * as vscode from "vscode";
import { throwIfCancelled } from "../../runner/base/errors.ts";
import type { Session } from "../../runner/spark/session.ts";
import type { Context } from "../../runner/operations/context.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { settings } from "../settings.ts";
import { requireTrust } from "../trust.ts";
import { Job, type Task } from "./job.ts";

/** The output channel is for watching. The whole log of a run is in its file. */
const MOST_LOG_CHARACTERS = 1_000_000;

/** This window's Spark session, and the jobs that are using it or waiting for it. */
export class Jobs {
  private readonly listed = new vscode.EventEmitter<Job>();
  /** A job began or ended. */
  readonly onDidChange = this.listed.event;
  private readonly progressed = new vscode.EventEmitter<Job>();
  readonly onDidProgress = this.progressed.event;

  readonly running = new Set<Job>();
  private session: Promise<Session> | undefined;
  private lastUsed = 0;

  constructor(private readonly output: vscode.OutputChannel) {}

  async run<T>(
    project: Project,
    task: Task,
    work: (context: Context) => Promise<T>,
    until?: AbortSignal,
  ): Promise<T> {
    requireTrust();
    throwIfCancelled(until);
    const job = new Job(task);
    until?.addEventListener("abort", () => job.controller.abort());
    const clock = setInterval(() => this.progressed.fire(job), 1000);
    this.output.appendLine(`\n── ${task.title} (${project.target.name})`);
    this.running.add(job);
    this.announce(job);
    try {
      return await work(this.contextOf(project, await this.openSession(), job));
    } finally {
      clearInterval(clock);
      this.lastUsed = Date.now();
      this.running.delete(job);
      this.announce(job);
    }
  }

  /** Those of a project that work on this extractor or matrix. */
  on({ root, extractor, matrix }: Partial<Task>): Job[] {
    return [...this.running].filter(
      ({ task }) => task.root === root && task.extractor === extractor && task.matrix === matrix,
    );
  }

  stop(jobs: Iterable<Job> = this.running): void {
    for (const job of jobs) {
      job.controller.abort();
      this.progressed.fire(job);
    }
  }

  /** A driver that is in use for one project is not replaced merely because another's file was opened. */
  isCold(): boolean {
    return Date.now() - this.lastUsed > settings.idleMinutes * 60_000 && this.running.size === 0;
  }

  async warm(project: Project): Promise<void> {
    requireTrust();
    this.lastUsed = Date.now();
    (await this.openSession()).warm(project);
  }

  /** Runs in cluster mode have no driver here, and go on. */
  async restartSpark(roots: string[]): Promise<void> {
    await (await this.session)?.restart();
    const { stopDrivers } = await import("../../runner/spark/staying/drivers.ts");
    await Promise.all(roots.map(stopDrivers));
  }

  async close(): Promise<void> {
    await (await this.session)?.close();
  }

  private openSession(): Promise<Session> {
    return (this.session ??= import("../../runner/spark/session.ts").then(
      ({ Session }) => new Session(settings),
    ));
  }

  private contextOf(project: Project, session: Session, job: Job): Context {
    let room = MOST_LOG_CHARACTERS;
    return {
      project,
      session,
      signal: job.controller.signal,
      onEvent: (event) => {
        if (event.type === "warning") this.output.appendLine(`Warning: ${event.message}`);
        else job.progress = { ...event, message: event.message || job.progress.message };
        this.progressed.fire(job);
      },
      onRun: (id) => (job.run = id),
      onStarted: ({ url }) => {
        job.url = url ?? undefined;
        this.progressed.fire(job);
      },
      onLog: (text) => {
        if (room <= 0) return;
        this.output.append(text.slice(0, room));
        room -= text.length;
        if (room <= 0) this.output.appendLine("\n… Show Log on the finished run has the rest.");
      },
    };
  }

  private announce(job: Job): void {
    void vscode.commands.executeCommand("setContext", "featureloom.running", this.running.size > 0);
    this.listed.fire(job);
  }
}
