(ns sop.suite.registers-test
  (:require [clojure.test :refer [are deftest is]]
            [sop.suite.driver.guard :refer [guarded]]
            [sop.suite.driver.local :as local]
            [sop.suite.registers :as r]))

(def ^:private a-read {:f :read, :value [:k nil]})
(def ^:private a-write {:f :write, :value [:k 1], :tstag 10})
(def ^:private a-cas {:f :cas, :value [:k [1 2]], :tstag [nil 11]})

(deftest answers-become-completions
  (let [registers (local/refs)]
    (are [op changes] (= (merge op changes) (r/perform! registers op))
      a-read  {:type :ok, :tstag nil}
      a-cas   {:type :fail, :observed nil}
      a-write {:type :ok}
      a-cas   {:type :ok, :tstag [10 11]}
      a-read  {:type :ok, :value [:k 2], :tstag 11}
      (assoc a-cas :tstag [nil 12]) {:type :fail, :observed 2, :tstag [11 12]})))

(def ^:private hanging
  (reify r/Registers
    (fetch [_ _] @(promise))
    (store! [_ _ _] @(promise))
    (cas! [_ _ _ _] @(promise))
    (close! [_])))

(deftest an-update-that-times-out-is-indeterminate
  (let [registers (guarded 20 (constantly hanging))]
    (are [op type] (= (assoc op :type type, :error "timeout") (r/perform! registers op))
      a-read  :fail
      a-write :info
      a-cas   :info)))

(deftest an-update-that-was-never-sent-fails
  (is (= (assoc a-write :type :fail, :error "no connection")
         (r/perform! (guarded 20 #(throw (java.io.IOException.))) a-write))))

(deftest an-error-closes-the-connection-and-the-next-is-new
  (let [closed      (promise)
        connections (atom [(reify r/Registers
                             (store! [_ _ _] (throw (java.io.IOException. "reset")))
                             (close! [_] (deliver closed true)))
                           (local/refs)])
        registers   (guarded 60000 #(ffirst (swap-vals! connections rest)))]
    (is (= [[:info "reset"] [:ok nil]]
           (repeatedly 2 #((juxt :type :error) (r/perform! registers a-write)))))
    (is (deref closed 60000 false))))

(deftest local-keys-are-private-and-the-rest-shared
  (let [shared (local/refs)
        [a b]  (repeatedly #(local/overlay odd? shared))]
    (r/store! a 1 {:value :private})
    (r/store! a 2 {:value :shared})
    (is (= [:private :shared nil :shared]
           (for [client [a b], k [1 2]] (:value (r/fetch client k)))))))

(deftest a-server-that-never-answers-is-reported
  (is (thrown-with-msg? Exception #"no write in 0 s: timeout"
                        (r/await-ready! (guarded 20 (constantly hanging)) 0))))
