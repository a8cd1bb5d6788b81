(ns sop.suite.driver.rabbitmq
  "RabbitMQ's quorum queues. An enqueue waits for its confirmation, and a dequeue
  acknowledges what it got."
  (:require [sop.suite.driver :as d])
  (:import (com.rabbitmq.client Channel ConnectionFactory MessageProperties ReturnListener)
           (java.nio.charset StandardCharsets)))

(defn- declare-queue! [^Channel channel k]
  (.getQueue (.queueDeclare channel (str "queue-" k) true false false {"x-queue-type" "quorum"})))

(defn- publish! [^Channel channel queue element]
  (let [returned (promise)
        listener (reify ReturnListener
                   (handleReturn [_ _code _text _exchange _key _properties _body] (deliver returned true)))]
    (.addReturnListener channel listener)
    (.basicPublish channel "" queue true MessageProperties/PERSISTENT_BASIC
                   (.getBytes (str element) StandardCharsets/UTF_8))
    ;; A message that reaches no queue is confirmed too, after it has been returned.
    (when (or (not (.waitForConfirms channel)) (realized? returned))
      (throw (ex-info "not confirmed" {})))
    (.removeReturnListener channel listener)))

(defn- take! [^Channel channel queue]
  (when-let [message (.basicGet channel queue false)]
    (.basicAck channel (.getDeliveryTag (.getEnvelope message)) false)
    (parse-long (String. (.getBody message) StandardCharsets/UTF_8))))

(defn connect
  "After any error, close this connection: that puts back a message which it has
  got and not acknowledged."
  [^String host timeout-ms]
  (let [connection (.newConnection (doto (ConnectionFactory.)
                                     (.setHost host)
                                     (.setConnectionTimeout (int timeout-ms))
                                     (.setHandshakeTimeout (int timeout-ms))
                                     (.setAutomaticRecoveryEnabled false)))
        ;; Opened at its first use, which has a time limit.
        channel    (delay (doto (.createChannel connection) (.confirmSelect)))
        queue-of   (memoize #(try (declare-queue! @channel %)
                                  (catch java.io.IOException e (throw (d/not-sent e)))))]
    (reify
      d/Queues
      (enqueue! [_ k element]
        (publish! @channel (queue-of k) element))
      (dequeue! [_ k]
        (take! @channel (queue-of k)))

      d/Connection
      (close! [_]
        (.abort connection 1000)))))
