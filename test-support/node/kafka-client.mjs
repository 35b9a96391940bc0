// Reads or writes a topic with kafkajs. Values are in hex, and each record is a line of JSON.
// Usage: kafka-client.mjs PORT read TOPIC COUNT | kafka-client.mjs PORT write TOPIC RECORD...
import { Kafka, logLevel, Partitioners } from "kafkajs";

const [port, verb, topic, ...rest] = process.argv.slice(2);
const kafka = new Kafka({ brokers: [`127.0.0.1:${port}`], logLevel: logLevel.NOTHING });

if (verb === "write") {
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  const messages = rest.map((text) => JSON.parse(text)).map((record) => ({ ...record, value: Buffer.from(record.value, "hex") }));
  await producer.send({ topic, messages });
  await producer.disconnect();
} else {
  let left = Number(rest[0]);
  const consumer = kafka.consumer({ groupId: `reader-${process.pid}` });
  await consumer.connect();
  await consumer.subscribe({ topic, fromBeginning: true });
  await consumer.run({
    async eachMessage({ message }) {
      const headers = Object.fromEntries(Object.entries(message.headers ?? {}).map(([name, value]) => [name, String(value)]));
      console.log(JSON.stringify({ key: message.key?.toString(), value: message.value?.toString("hex"), headers }));
      if (--left === 0) process.exit(0);
    },
  });
}
